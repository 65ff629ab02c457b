import { type Diagnostic, diagnose } from '../source/diagnostic.ts';
import { type Fragment, sliceFragment } from '../source/logical-lines.ts';
import type { SourceText } from '../source/source-text.ts';
import type { TagKind, TagPattern, UrlPattern } from './ast.ts';
import { PATTERN_CODES } from './codes.ts';
import { parsePatternRegex } from './pattern-regex.ts';
import { parseUrlPattern } from './url-pattern.ts';

const TAG_PREFIX = /^(?:CLIENT-|NO-REQUEST-|NO-RESPONSE-)?TAG(?=:)/i;

/** A line of a section: a tag pattern if it has such a prefix, else a URL pattern. */
export function parsePattern(
  source: SourceText,
  line: Fragment,
  diagnostics: Diagnostic[],
): UrlPattern | TagPattern | undefined {
  const prefix = TAG_PREFIX.exec(line.text)?.[0];
  if (prefix === undefined) return parseUrlPattern(source, line, diagnostics);

  const tagKind = prefix.toUpperCase() as TagKind;
  const written = sliceFragment(line, prefix.length + 1);
  if (written.text === '') {
    const hint = `"${tagKind}:." matches any tag`;
    diagnostics.push(diagnose(source, PATTERN_CODES.badPattern, line, 'the tag pattern is empty', { hint }));
    return undefined;
  }
  const regex = parsePatternRegex(source, written, diagnostics);
  return regex && { kind: 'TagPattern', text: line.text, tagKind, regex, start: line.start, end: line.end };
}

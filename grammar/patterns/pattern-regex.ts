import type { PcreFault, PcrePattern } from '../pcre/ast.ts';
import { MAX_REGEX_LENGTH, parsePcre } from '../pcre/parse-pcre.ts';
import { parsePlainPath } from '../pcre/plain-path.ts';
import { type Diagnostic, diagnose } from '../source/diagnostic.ts';
import type { Fragment } from '../source/logical-lines.ts';
import type { SourceText } from '../source/source-text.ts';
import { PATTERN_CODES } from './codes.ts';

const IGNORE_CASE = { ignoreCase: true };

export const plainPathRegex = (path: string, start: number): PcrePattern | undefined =>
  parsePlainPath(path, start, IGNORE_CASE);

export function parsePathRegex(
  source: SourceText,
  written: Fragment,
  diagnostics: Diagnostic[],
): PcrePattern | undefined {
  const { text, start, offsets } = written;
  const plain = offsets || text.length >= MAX_REGEX_LENGTH ? undefined : plainPathRegex(text, start);
  return plain ?? parsePatternRegex(source, written, diagnostics, { before: '^' });
}

/** Parses a pattern's regex with the anchors that Privoxy pastes around it, as text and without grouping. */
export function parsePatternRegex(
  source: SourceText,
  written: Fragment,
  diagnostics: Diagnostic[],
  { before = '', after = '', hint }: { before?: string; after?: string; hint?: string } = {},
): PcrePattern | undefined {
  const text = before + written.text + after;
  const offsets = new Array<number>(text.length);
  for (let index = 0; index < text.length; index++) {
    const inWritten = Math.min(Math.max(index - before.length, 0), written.text.length - 1);
    offsets[index] = written.offsets ? written.offsets[inWritten] : written.start + inWritten;
  }
  const result = parsePcre({ text, start: written.start, end: written.end, offsets }, IGNORE_CASE);
  if ('pattern' in result) {
    reportLegacyUse(source, result.legacyUse, diagnostics);
    return result.pattern;
  }
  const { range, message } = result.fault;
  diagnostics.push(diagnose(source, PATTERN_CODES.badPatternRegex, range, message, hint ? { hint } : undefined));
  return undefined;
}

export function reportLegacyUse(source: SourceText, use: PcreFault | undefined, diagnostics: Diagnostic[]): void {
  const hint = 'Privet reads it as Privoxy 3.0.34 does';
  if (use) diagnostics.push(diagnose(source, PATTERN_CODES.legacyRegex, use.range, use.message, { hint }));
}

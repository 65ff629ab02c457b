import { type Diagnostic, diagnose, type ParseResult } from '../source/diagnostic.ts';
import { type Fragment, readPhysicalLines, sliceFragment, trimFragment } from '../source/logical-lines.ts';
import { badLine, type Comment } from '../source/nodes.ts';
import type { SourceText } from '../source/source-text.ts';
import { AdblockParser } from './adblock-parser.ts';
import type { ListFile, ListFormat } from './ast.ts';
import { LIST_SYNTAX_CODES as CODES } from './codes.ts';
import { ADBLOCK_HEADER, detectFormat } from './detect-format.ts';
import { NameLineParser, type ReportFault } from './name-line-parser.ts';

/** In Adblock syntax `##` and its kin start a rule, but many lists also use `# ` for comments. */
const ADBLOCK_COMMENT = /^(?:!|#(?!@?[$?%]{0,2}#[^\s#]|##[^\s#]))/;

let adblockParser: AdblockParser | undefined;
let nameLineParser: NameLineParser | undefined;

/** Reads a hosts file, a list of domains or a list in Adblock syntax, whichever the content is. */
export function parseListSource(source: SourceText): ParseResult<ListFile> {
  const fragments = readPhysicalLines(source);
  const detected = detectFormat(fragments);
  const diagnostics: Diagnostic[] = [];
  const lines: ListFile['lines'][number][] = [];
  const comments: Comment[] = [];
  const format = 'format' in detected ? detected.format : 'domains';

  if ('format' in detected) {
    const parser = parserFor(format);
    const report: ReportFault = (range, message) =>
      diagnostics.push(diagnose(source, CODES.badListLine, range, message));
    for (const fragment of fragments) {
      const line = withoutComment(fragment, format, comments);
      if (line) lines.push(parser.parse(line, report) ?? badLine(line));
    }
  }
  if (lines.length === 0) {
    const cause = 'fault' in detected ? detected.fault : 'it has nothing but comments';
    const hint = 'if it was downloaded, the download may have failed';
    const range = fragments[0] ?? { start: 0, end: 0 };
    diagnostics.push(diagnose(source, CODES.notAList, range, `this is no block list: ${cause}`, { hint }));
  }
  const all = 'fault' in detected ? fragments.map(badLine) : lines;
  return { ast: { kind: 'ListFile', format, lines: all, comments, start: 0, end: source.text.length }, diagnostics };
}

function parserFor(format: ListFormat): AdblockParser | NameLineParser {
  if (format === 'adblock') {
    adblockParser ??= new AdblockParser();
    return adblockParser;
  }
  nameLineParser ??= new NameLineParser();
  return nameLineParser;
}

function withoutComment(line: Fragment, format: ListFormat, comments: Comment[]): Fragment | undefined {
  const { text, start, end } = line;
  const at = commentStart(text, format);
  if (at < 0) return line;
  comments.push({ kind: 'Comment', text: text.slice(at + 1), start: start + at, end });
  return at === 0 ? undefined : trimFragment(sliceFragment(line, 0, at));
}

function commentStart(text: string, format: ListFormat): number {
  if (format === 'adblock') return ADBLOCK_COMMENT.test(text) || ADBLOCK_HEADER.test(text) ? 0 : -1;
  if (text.startsWith('!')) return 0;
  const hash = text.indexOf('#');
  // `example.com##.banner` hides an element. Cut at the `#`, it would block the whole site.
  return hash > 0 && /^\S+#@?[$?%]{0,2}#\S/.test(text.slice(0, hash + 6)) ? -1 : hash;
}

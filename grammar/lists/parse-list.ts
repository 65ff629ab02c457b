import { type Diagnostic, type DiagnosticKind, diagnose, type ParseResult } from '../source/diagnostic.ts';
import { type Fragment, sliceFragment, trimFragment } from '../source/logical-lines.ts';
import { badLine, type Comment, type Word } from '../source/nodes.ts';
import type { FragmentList } from '../source/physical-lines.ts';
import type { SourceText } from '../source/source-text.ts';
import type { ListFile, ListFormat, ListLine } from './ast.ts';
import { LIST_SYNTAX_CODES as CODES } from './codes.ts';
import { detectFormat, type NoList } from './detect-format.ts';
import { ignored, type ReportFault } from './line-nodes.ts';
import { createLineParser } from './line-parser.ts';
import { commentStart, readListLines } from './list-lines.ts';
import type { PlainNames } from './plain-names.ts';
import { Preprocessor } from './preprocessor.ts';

interface ParseListOptions {
  /** May give the node that the same line had in an earlier parse with the same format, so that it is not parsed again. */
  readonly reuse?: (line: Fragment, format: ListFormat) => ListLine | undefined;
  /** Takes the lines that it can, which the tree then lacks. */
  readonly plainNames?: PlainNames;
}

/** Reads a list in any of the dialects, going by its content. */
export function parseListSource(source: SourceText, options: ParseListOptions = {}): ParseResult<ListFile> {
  const fragments = readListLines(source);
  const detected = detectFormat(fragments);
  const diagnostics: Diagnostic[] = [];
  const refuse = ({ fault, isFailedDownload }: NoList): void => {
    const hint = isFailedDownload
      ? 'if it was downloaded, the download may have failed'
      : 'docs/reference/lists.md names the formats; many lists are also published as a hosts file';
    const range = fragments.length > 0 ? fragments.at(0) : { start: 0, end: 0 };
    diagnostics.push(diagnose(source, CODES.notAList, range, `this is no block list: ${fault}`, { hint }));
  };
  const file = { kind: 'ListFile', start: 0, end: source.text.length } as const;
  if (typeof detected !== 'string') {
    refuse(detected);
    return {
      ast: { ...file, format: 'domains', lines: Array.from(fragments, badLine), includes: [], comments: [] },
      diagnostics,
    };
  }

  const reportAs =
    (kind: DiagnosticKind): ReportFault =>
    (range, message) =>
      diagnostics.push(diagnose(source, kind, range, message));
  const parts = parseLines(fragments, detected, reportAs, options);
  if (parts.lines.length + parts.includes.length + (options.plainNames?.length ?? 0) === 0)
    refuse({ fault: 'it has nothing but comments', isFailedDownload: true });
  return { ast: { ...file, format: detected, ...parts }, diagnostics };
}

function parseLines(
  fragments: FragmentList,
  format: ListFormat,
  reportAs: (kind: DiagnosticKind) => ReportFault,
  options: ParseListOptions,
): { lines: ListLine[]; includes: Word[]; comments: Comment[] } {
  const lines: ListLine[] = [];
  const comments: Comment[] = [];
  const parse = createLineParser(format);
  const report = reportAs(CODES.badListLine);
  const preprocessor = new Preprocessor(reportAs(CODES.badListDirective));
  // What a line of a zone file means depends on the lines before it.
  const { reuse, plainNames }: ParseListOptions = format === 'rpz' ? {} : options;

  for (let index = 0; index < fragments.length; index++) {
    let line = fragments.at(index);
    if (preprocessor.isActive && plainNames?.take(line, format)) continue;
    const at = commentStart(line.text, format);
    if (at >= 0) {
      const { text, start, end } = sliceFragment(line, at);
      comments.push({ kind: 'Comment', text: text.slice(1), start, end });
      if (at === 0) preprocessor.read(line);
      line = trimFragment(sliceFragment(line, 0, at));
    }
    if (line.text === '') continue;
    if (!preprocessor.isActive) lines.push(ignored(line, 'inactive'));
    else if (at < 0 || !plainNames?.take(line, format))
      lines.push(reuse?.(line, format) ?? parse(line, report) ?? badLine(line));
  }
  preprocessor.finish();
  return { lines, includes: preprocessor.includes, comments };
}

import type { Diagnostic, Location, Severity } from '../../../grammar/source/diagnostic.ts';
import { firstOfEachCode, type Omission } from './selection.ts';
import { counted, type Paint, painter, printable, type Style } from './terminal.ts';

const SHOWN_OF_EACH_CODE: Record<Severity, number> = { error: 20, warning: 5, info: 3 };
const NOUNS: Record<Severity, string> = { error: 'error', warning: 'warning', info: 'note' };
const STYLES: Record<Severity, Style> = { error: 'red', warning: 'yellow', info: 'cyan' };
const EXCERPT_WIDTH = 110;
const CONTEXT_BEFORE_MARK = 40;
const WIDE = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}\uff01-\uff60]/gu;

/** A few diagnostics of each code with their source lines, and a count of the rest. Empty, or ends in a line break. */
export function formatDiagnostics(diagnostics: readonly Diagnostic[], { color }: { color: boolean }): string {
  const paint = painter(color);
  const { shown, omitted } = firstOfEachCode(diagnostics, SHOWN_OF_EACH_CODE);
  const blocks = shown.map((diagnostic) => formatOne(diagnostic, paint));
  if (omitted.length > 0) blocks.push(omitted.map((omission) => paint('dim', formatOmission(omission))));
  return blocks.map((lines) => `${lines.join('\n')}\n\n`).join('');
}

/** "2 errors, 1 warning", or "no problems". */
export function summarize(diagnostics: readonly Diagnostic[]): string {
  const counts = { error: 0, warning: 0, info: 0 };
  for (const { severity } of diagnostics) counts[severity]++;
  const present = (['error', 'warning', 'info'] as const).filter((severity) => counts[severity] > 0);
  return present.map((severity) => counted(counts[severity], NOUNS[severity])).join(', ') || 'no problems';
}

export function formatOmission({ code, severity, count, files }: Omission): string {
  const where = files.size === 1 ? printable([...files][0]) : counted(files.size, 'file');
  return `… and ${counted(count, `more ${NOUNS[severity]}`)} [${code}] in ${where}`;
}

function formatOne(diagnostic: Diagnostic, paint: Paint): string[] {
  const { severity, code, message, hint, related = [] } = diagnostic;
  const style = STYLES[severity];
  const heading = `${paint(style, `${severity}:`)} ${paint('bold', printable(message))} ${paint('dim', `[${code}]`)}`;
  return [
    `${placeOf(diagnostic)}: ${heading}`,
    ...formatExcerpt(diagnostic, style, paint),
    ...related.flatMap((other) => [
      `  ${placeOf(other)}: ${printable(other.message)}`,
      ...formatExcerpt(other, 'dim', paint),
    ]),
    ...(hint === undefined ? [] : [`  ${paint('green', 'hint:')} ${printable(hint)}`]),
  ];
}

function placeOf({ file, line, column }: Location): string {
  return `${printable(file)}:${line}:${column}`;
}

function formatExcerpt(location: Location, style: Style, paint: Paint): string[] {
  if (location.excerpt === '') return [];
  const { before, marked, after } = splitAtMark(location);
  const number = String(location.line).padStart(6);
  const marker = '^'.padEnd(columnsOf(marked), '~');
  return [
    `${paint('dim', `${number} │`)} ${before}${paint(style, marked)}${after}`,
    `${paint('dim', `${' '.repeat(number.length)} │`)} ${' '.repeat(columnsOf(before))}${paint(style, marker)}`,
  ];
}

/** The part of the line that fits a terminal, in three pieces. An ellipsis stands for what was cut. */
function splitAtMark({ excerpt, excerptColumn, column, endColumn }: Location) {
  const text = printable(excerpt);
  const markStart = column - excerptColumn;
  const from = text.length <= EXCERPT_WIDTH ? 0 : Math.max(0, markStart - CONTEXT_BEFORE_MARK);
  const to = from + EXCERPT_WIDTH;
  const markEnd = Math.min(to, endColumn - excerptColumn);
  return {
    before: (from > 0 || excerptColumn > 1 ? '…' : '') + text.slice(from, markStart),
    marked: text.slice(markStart, markEnd),
    after: text.slice(markEnd, to) + (to < text.length ? '…' : ''),
  };
}

function columnsOf(text: string): number {
  return [...text.replace(/\p{M}/gu, '').replace(WIDE, '  ')].length;
}

import { type StructuredPatchHunk, structuredPatch } from 'diff';
import { displayText } from '../../../grammar/source/display-text.ts';
import { painter, printable, type Style } from './terminal.ts';

const CONTEXT_LINES = 2;
/** Finding the shortest difference is quadratic. Past so many edits, the whole text counts as replaced. */
const MOST_EDITS = 5000;
const STYLES: Readonly<Record<string, Style>> = { '-': 'red', '+': 'green', '@': 'cyan' };

/** The difference between two byte strings, for reading. Empty if there is none. */
export function unifiedDiff(name: string, before: string, after: string, { color }: { color: boolean }): string {
  if (before === after) return '';
  const options = { context: CONTEXT_LINES, maxEditLength: MOST_EDITS };
  const hunks = structuredPatch(name, name, before, after, '', '', options)?.hunks ?? [replacement(before, after)];
  const lines = hunks.flatMap(({ oldStart, oldLines, newStart, newLines, lines }) => [
    `@@ -${oldStart},${oldLines} +${newStart},${newLines} @@`,
    ...lines.map((line) => displayText(line).replace(/\r$/, '')),
  ]);
  const paint = painter(color);
  return [`--- ${name}`, `+++ ${name} (filtered)`, ...lines]
    .map((line) => `${line[0] in STYLES ? paint(STYLES[line[0]], printable(line)) : printable(line)}\n`)
    .join('');
}

function replacement(before: string, after: string): StructuredPatchHunk {
  const signed = (sign: string, text: string): string[] => text.split('\n').map((line) => sign + line);
  const [removed, added] = [signed('-', before), signed('+', after)];
  return { oldStart: 1, oldLines: removed.length, newStart: 1, newLines: added.length, lines: [...removed, ...added] };
}

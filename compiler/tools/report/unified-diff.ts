import { type StructuredPatchHunk, structuredPatch } from 'diff';
import { displayText } from '../../../grammar/source/display-text.ts';
import { toByteString } from '../../../runtime/base/byte-string.ts';
import { painter, printable, type Style } from './terminal.ts';

const CONTEXT_LINES = 2;
/** Finding the shortest difference is quadratic. Past this many edits, the whole text counts as replaced. */
const MAX_EDITS = 5000;
const STYLES: Readonly<Record<string, Style>> = { '-': 'red', '+': 'green', '@': 'cyan' };

/** The difference between two byte strings, as a byte string that `patch` applies. Empty if there is none. */
export function unifiedDiff(name: string, before: string, after: string): string {
  if (before === after) return '';
  const options = { context: CONTEXT_LINES, maxEditLength: MAX_EDITS };
  const hunks = structuredPatch('', '', before, after, '', '', options)?.hunks ?? [replacement(before, after)];
  // An empty range is given by the line before it.
  const range = (start: number, count: number): string => `${count === 0 ? start - 1 : start},${count}`;
  const lines = hunks.flatMap(({ oldStart, oldLines, newStart, newLines, lines }) => [
    `@@ -${range(oldStart, oldLines)} +${range(newStart, newLines)} @@`,
    ...lines,
  ]);
  const file = quotedName(toByteString(name));
  return `--- ${file}\n+++ ${file}\t(filtered)\n${lines.join('\n')}\n`;
}

/** A diff for a terminal: decoded, and without control characters. */
export function displayDiff(diff: string, { color }: { color: boolean }): string {
  const paint = painter(color);
  return diff.replace(/([^\n]*?)\r?\n/g, (_, line: string) => {
    const shown = printable(displayText(line));
    return `${line[0] in STYLES ? paint(STYLES[line[0]], shown) : shown}\n`;
  });
}

/** As GNU diff and git write a name with blanks or control characters. */
function quotedName(name: string): string {
  const octal = (character: string): string => `\\${character.charCodeAt(0).toString(8).padStart(3, '0')}`;
  return /[\0- "\\]/.test(name) ? `"${name.replace(/["\\]/g, '\\$&').replace(/[\0-\x1f]/g, octal)}"` : name;
}

function replacement(before: string, after: string): StructuredPatchHunk {
  const [removed, added] = [signedLines('-', before), signedLines('+', after)];
  const lines = [...removed.lines, ...added.lines];
  return { oldStart: 1, oldLines: removed.count, newStart: 1, newLines: added.count, lines };
}

function signedLines(sign: string, text: string): { lines: string[]; count: number } {
  const lines = text.split('\n').map((line) => sign + line);
  if (lines.at(-1) === sign) return { lines: lines.slice(0, -1), count: lines.length - 1 };
  return { lines: [...lines, '\\ No newline at end of file'], count: lines.length };
}

import type { Range, SourceText } from '../source/source-text.ts';

/** Physical lines joined by backslashes. They hold at most one logical line, and any number of comments. */
export interface LineGroup extends Range {
  /** Without their line ends. */
  readonly lines: readonly string[];
}

export const LINE_END = /\r\n|[\n\r\0]/;

export function splitLineGroups(text: string): LineGroup[] {
  const groups: LineGroup[] = [];
  const lineEnd = new RegExp(LINE_END, 'g');
  let lines: string[] = [];
  let start = 0;
  for (let from = 0; from < text.length; ) {
    const found = lineEnd.exec(text);
    const end = found?.index ?? text.length;
    const line = text.slice(from, end);
    from = found ? lineEnd.lastIndex : text.length;
    lines.push(line);
    if (line.endsWith('\\') && from < text.length) continue;
    groups.push({ lines, start, end });
    lines = [];
    start = from;
  }
  return groups;
}

/** The lines as written, without the blanks before the first and after the last. */
export function trimLineGroup(lines: readonly string[]): string[] {
  const trimmed = lines.with(0, lines[0].replace(/^[ \t\v\f]+/, ''));
  return trimmed.with(-1, trimEnd(trimmed[trimmed.length - 1]));
}

/** One blank stays after a backslash, which without it would continue the line. */
export function trimEnd(line: string): string {
  let end = line.length;
  while (end > 0 && ' \t\v\f'.includes(line[end - 1])) end--;
  return end < line.length && line[end - 1] === '\\' ? `${line.slice(0, end)} ` : line.slice(0, end);
}

/** The text of a node with its escapes. The backslash of a leading `\#` lies just outside its range. */
export function asWritten(source: SourceText, node: Range): string {
  const text = source.slice(node);
  return text.startsWith('#') ? `\\${text}` : text;
}

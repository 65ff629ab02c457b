import type { Comment } from '../source/nodes.ts';
import type { Range, SourceText } from '../source/source-text.ts';
import { type FormattableFile, type Layout, layoutsOf } from './layouts.ts';
import { type LineGroup, splitLineGroups, trimEnd, trimLineGroup } from './line-groups.ts';

/** The canonical text of a file that has no syntax errors, as a byte string with the file's own line ends. */
export function formatSource(source: SourceText, file: FormattableFile): string {
  const layoutsIn = itemsByGroup(layoutsOf(source, file));
  const commentsIn = itemsByGroup(file.comments);
  const output: string[] = [];
  /** Where in the output the comments begin that lead up to the present line. */
  let leadStart = 0;
  let afterBlank = false;

  for (const group of splitLineGroups(source.text)) {
    const [layout] = layoutsIn(group);
    const lines = printLineGroup(source, group, layout, commentsIn(group));
    if (lines.length === 1 && lines[0] === '') {
      afterBlank = output.length > 0;
      continue;
    }
    if (afterBlank) leadStart = output.push('');
    if (layout?.isHeader && leadStart > 0 && output[leadStart - 1] !== '') output.splice(leadStart, 0, '');
    for (const line of lines) output.push(line);
    if (layout) leadStart = output.length;
    afterBlank = false;
  }
  const lineEnd = /\r\n?|\n/.exec(source.text)?.[0] ?? '\n';
  return output.map((line) => line + lineEnd).join('');
}

/** Gives the items that start in a group. The groups must be passed in order. */
function itemsByGroup<Item extends Range>(items: readonly Item[]): (group: LineGroup) => Item[] {
  let next = 0;
  return ({ end }) => {
    const first = next;
    while (next < items.length && items[next].start < end) next++;
    return items.slice(first, next);
  };
}

function printLineGroup(
  source: SourceText,
  group: LineGroup,
  layout: Layout | undefined,
  comments: Comment[],
): string[] {
  if (!layout) return trimLineGroup(group.lines);
  const last = comments.at(-1);
  const trailing = last?.end === group.end ? last : undefined;
  const printed = layout.print?.(trailing ? comments.slice(0, -1) : comments);
  if (!printed && group.lines.length > 1) return trimLineGroup(group.lines);

  const lines = printed ?? [writtenText(source, group, trailing)];
  const code = lines[lines.length - 1];
  if (!trailing) return lines.with(-1, printed && code.endsWith('\\') ? `${code} ` : code);
  // A comment that touches a pattern may be a cut-off part of it. It stays there, for the linter to point out.
  const gap = !printed && trailing.start === layout.end ? '' : '  ';
  return lines.with(-1, code + gap + trimEnd(source.slice(trailing)));
}

function writtenText(source: SourceText, group: LineGroup, trailing: Comment | undefined): string {
  const [text] = trimLineGroup([source.text.slice(group.start, trailing?.start ?? group.end)]);
  return trailing && text.endsWith('\\ ') ? text.slice(0, -1) : text;
}

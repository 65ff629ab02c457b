import type { Comment } from '../source/nodes.ts';
import type { Range, SourceText } from '../source/source-text.ts';
import { type FormattableFile, type Layout, layoutsOf } from './layouts.ts';
import { type Stanza, splitStanzas, trimEnd, trimStanza } from './stanzas.ts';

/** The canonical text of a file that has no syntax errors, as a byte string with the file's own line ends. */
export function formatSource(source: SourceText, file: FormattableFile): string {
  const layoutsIn = inTurn(layoutsOf(source, file));
  const commentsIn = inTurn(file.comments);
  const output: string[] = [];
  /** Where in the output the comments begin that lead up to the present line. */
  let leadStart = 0;
  let afterBlank = false;

  for (const stanza of splitStanzas(source.text)) {
    const [layout] = layoutsIn(stanza);
    const lines = printStanza(source, stanza, layout, commentsIn(stanza));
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

/** Hands out the items that start in each stanza, when it is asked for the stanzas in order. */
function inTurn<Item extends Range>(items: readonly Item[]): (stanza: Stanza) => Item[] {
  let next = 0;
  return ({ end }) => {
    const first = next;
    while (next < items.length && items[next].start < end) next++;
    return items.slice(first, next);
  };
}

function printStanza(source: SourceText, stanza: Stanza, layout: Layout | undefined, comments: Comment[]): string[] {
  if (!layout) return trimStanza(stanza.lines);
  const last = comments.at(-1);
  const trailing = last?.end === stanza.end ? last : undefined;
  const printed = layout.print?.(trailing ? comments.slice(0, -1) : comments);
  if (!printed && stanza.lines.length > 1) return trimStanza(stanza.lines);

  const lines = printed ?? [writtenText(source, stanza, trailing)];
  const code = lines[lines.length - 1];
  if (!trailing) return lines.with(-1, printed && code.endsWith('\\') ? `${code} ` : code);
  // A comment that touches a pattern may be a cut-off part of it. It stays there, for the linter to point out.
  const gap = !printed && trailing.start === layout.end ? '' : '  ';
  return lines.with(-1, code + gap + trimEnd(source.slice(trailing)));
}

function writtenText(source: SourceText, stanza: Stanza, trailing: Comment | undefined): string {
  const [text] = trimStanza([source.text.slice(stanza.start, trailing?.start ?? stanza.end)]);
  return trailing && text.endsWith('\\ ') ? text.slice(0, -1) : text;
}

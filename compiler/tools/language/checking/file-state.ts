import { parseActionsSource } from '../../../../grammar/actions/parse-actions.ts';
import { parseListSource } from '../../../../grammar/lists/parse-list.ts';
import type { Fragment } from '../../../../grammar/source/logical-lines.ts';
import type { Range, SourceText } from '../../../../grammar/source/source-text.ts';
import type { AstNode } from '../../../../grammar/tree/node.ts';
import { type FileKind, type ParsedInput, parseAs } from '../../../load/parse-input.ts';
import type { ActionsSection } from '../../../model/model.ts';
import type { PatternHashes } from '../../lint/sections/pattern-hashes.ts';
import { forEachChild } from '../nodes.ts';

/** A pattern, a list's line or a filter's job that has been checked and has no diagnostic. */
export interface CleanLine extends PatternHashes {
  readonly node: AstNode;
  /** What a pattern compiles to. */
  readonly rule?: ActionsSection['rules'][number];
}

/** A parsed file, and those of its lines that need no second check, in order. */
export interface FileState {
  readonly parsed: ParsedInput;
  clean: CleanLine[];
  /** What else the check of those lines depended on. */
  context?: string;
}

/**
 * Parses a new version of a file. Clean lines outside the edit keep their nodes, which are moved in place, so the
 * previous tree must not be used afterwards.
 */
export function reparse(previous: FileState | undefined, kind: FileKind, source: SourceText): FileState {
  const old = previous?.parsed;
  const afresh = (): FileState => ({ parsed: parseAs(kind, source), clean: [] });
  if (!previous || old?.kind !== kind) return afresh();
  if (old.source.text === source.text && old.source.encoding === source.encoding) return previous;
  if (old.kind !== 'actions' && old.kind !== 'list') return afresh();

  const known = previous.clean;
  const edit = changedLines(old.source.text, source.text);
  const growth = source.text.length - old.source.text.length;
  const moveNode = mover(growth);
  const clean: CleanLine[] = [];
  let next = 0;
  // The nodes come from a file of this kind, so they are of the kinds that its parser asks for.
  const reuse = <Node>(line: Fragment): Node | undefined => {
    const follows = line.start - growth > edit.end;
    if (line.offsets || (!follows && line.end >= edit.start)) return undefined;
    const distance = follows ? growth : 0;
    while (next < known.length && known[next].node.start + distance < line.start) next++;
    const node = known[next]?.node;
    if (!node || node.start + distance !== line.start || node.end + distance !== line.end) return undefined;
    if (distance !== 0) moveNode(node);
    clean.push(known[next++]);
    return node as Node;
  };
  if (old.kind === 'actions')
    return { parsed: { kind: 'actions', source, ...parseActionsSource(source, reuse) }, clean };
  const list = parseListSource(source, {
    reuse: (line, format) => (format === old.ast.format ? reuse(line) : undefined),
  });
  return { parsed: { kind: 'list', source, ...list }, clean, context: previous.context };
}

/** From the first to the last physical line of the old text that differs from the new. */
function changedLines(before: string, after: string): Range {
  const shortest = Math.min(before.length, after.length);
  let start = longestRun(shortest, (from, to) => before.slice(from, to) === after.slice(from, to));
  const tail = (text: string, from: number, to: number): string => text.slice(text.length - to, text.length - from);
  let end =
    before.length - longestRun(shortest - start, (from, to) => tail(before, from, to) === tail(after, from, to));
  const isLineEnd = (at: number): boolean => before[at] === '\n' || before[at] === '\r';
  while (start > 0 && !isLineEnd(start - 1)) start--;
  while (end < before.length && !isLineEnd(end)) end++;
  return { start, end };
}

/** Moves a node, with all below it. */
function mover(distance: number): (node: AstNode) => void {
  const move = (node: AstNode): void => {
    const range: { start: number; end: number } = node;
    range.start += distance;
    range.end += distance;
    // Most lines are a plain host or a plain rule, and are spared the table of fields.
    if (node.kind === 'UrlPattern' && node.host && !node.ports && !node.path) move(node.host);
    else if (node.kind === 'NetworkRule' && !node.regex && node.options.length === 0) move(node.pattern);
    else if (node.kind !== 'HostGlob' && node.kind !== 'Word') forEachChild(node, move);
  };
  return move;
}

/** The length of the longest run from 0 in which two texts are equal, by bisection. */
function longestRun(limit: number, isEqual: (from: number, to: number) => boolean): number {
  let low = 0;
  for (let high = limit; low < high; ) {
    const middle = (low + high + 1) >>> 1;
    if (isEqual(low, middle)) low = middle;
    else high = middle - 1;
  }
  return low;
}

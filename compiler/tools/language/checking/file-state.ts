import { parseActionsSource } from '../../../../grammar/actions/parse-actions.ts';
import { parseListSource } from '../../../../grammar/lists/parse-list.ts';
import type { Fragment } from '../../../../grammar/source/logical-lines.ts';
import type { SourceText } from '../../../../grammar/source/source-text.ts';
import type { AstNode } from '../../../../grammar/tree/node.ts';
import { type FileKind, type ParsedInput, parseAs } from '../../../load/parse-input.ts';
import type { ActionsSection } from '../../../model/model.ts';
import type { PatternHashes } from '../../lint/sections/pattern-hashes.ts';
import { forEachChild } from '../nodes.ts';

/** A pattern, a list's line or a filter's job that has been checked and has no diagnostic. */
export interface CleanLine {
  readonly node: AstNode;
  /** What a pattern compiles to. */
  readonly rule?: ActionsSection['rules'][number];
  readonly hashes?: PatternHashes;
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

  const kept = outsideEdit(previous.clean, old.source.text, source.text);
  const clean: CleanLine[] = [];
  let next = 0;
  // The nodes come from a file of this kind, so they are of the kinds that its parser asks for.
  const reuse = <Node>(line: Fragment): Node | undefined => {
    while (next < kept.length && kept[next].node.start < line.start) next++;
    const node = kept[next]?.node;
    if (node?.start !== line.start || node.end !== line.end || line.offsets) return undefined;
    clean.push(kept[next]);
    return node as Node;
  };
  if (old.kind === 'actions')
    return { parsed: { kind: 'actions', source, ...parseActionsSource(source, reuse) }, clean };
  const list = parseListSource(source, {
    reuse: (line, format) => (format === old.ast.format ? reuse(line) : undefined),
  });
  return { parsed: { kind: 'list', source, ...list }, clean, context: previous.context };
}

/** The lines that lie before and after all changed physical lines, at their places in the new text. */
function outsideEdit(lines: readonly CleanLine[], before: string, after: string): CleanLine[] {
  const shortest = Math.min(before.length, after.length);
  let start = longestRun(shortest, (from, to) => before.slice(from, to) === after.slice(from, to));
  const tail = (text: string, from: number, to: number): string => text.slice(text.length - to, text.length - from);
  let end =
    before.length - longestRun(shortest - start, (from, to) => tail(before, from, to) === tail(after, from, to));
  const isLineEnd = (at: number): boolean => before[at] === '\n' || before[at] === '\r';
  while (start > 0 && !isLineEnd(start - 1)) start--;
  while (end < before.length && !isLineEnd(end)) end++;

  const distance = after.length - before.length;
  const move = (node: AstNode): void => {
    const range: { start: number; end: number } = node;
    range.start += distance;
    range.end += distance;
    // Most lines are a plain host. Skipping the table of fields for them halves the time.
    if (node.kind === 'UrlPattern' && node.host?.kind === 'HostGlob' && !node.ports && !node.path) move(node.host);
    else if (node.kind !== 'HostGlob' && node.kind !== 'Word') forEachChild(node, move);
  };
  const kept: CleanLine[] = [];
  for (const line of lines) {
    const follows = line.node.start > end;
    if (follows || line.node.end < start) kept.push(line);
    if (follows && distance !== 0) move(line.node);
  }
  return kept;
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

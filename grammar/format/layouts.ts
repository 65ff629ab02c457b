import type { ActionsFile, AliasDefinition } from '../actions/ast.ts';
import type { ConfigFile } from '../config/ast.ts';
import type { FilterBlock, FilterFile } from '../filters/ast.ts';
import type { Comment } from '../source/nodes.ts';
import type { Range, SourceText } from '../source/source-text.ts';
import type { TrustFile } from '../trust/ast.ts';
import { layOutActions } from './action-list.ts';
import { asWritten, LINE_END } from './line-groups.ts';

export type FormattableFile = ActionsFile | FilterFile | ConfigFile | TrustFile;

/** How one logical line is printed. */
export interface Layout extends Range {
  /** A blank line goes above it, and above the comments that lead up to it. */
  readonly isHeader?: boolean;
  /** Its physical lines, given the comments on its continued ones. Without a result they stay as written. */
  readonly print?: (comments: readonly Comment[]) => string[] | undefined;
}

/** A layout for each logical line of a file, in order. Patterns and jobs stay as written, since blanks count in them. */
export function layoutsOf(source: SourceText, file: FormattableFile): Layout[] {
  switch (file.kind) {
    case 'ActionsFile':
      return file.blocks.flatMap((block) => actionsBlock(source, block));
    case 'FilterFile':
      return [...file.strays, ...file.blocks.flatMap((block) => filterBlock(source, block))];
    case 'ConfigFile':
      return file.lines.map((line) =>
        line.kind === 'BadLine' ? line : words(source, line, [line.name, line.argument]),
      );
    case 'TrustFile':
      return [...file.lines];
  }
}

function actionsBlock(source: SourceText, block: ActionsFile['blocks'][number]): Layout[] {
  if (block.kind === 'BadLine') return [block];
  if (block.kind === 'Section') {
    const { header, patterns } = block;
    if (header.kind === 'BadLine') return [header, ...patterns];
    const print: Layout['print'] = (comments) =>
      layOutActions(source, { opening: '{', closing: '}', actions: header.actions, comments });
    return [{ ...header, isHeader: true, print }, ...patterns];
  }
  const name = block.header.text.replace(/\s/g, '').toLowerCase();
  const header: Layout = { ...block.header, isHeader: true, print: (comments) => (comments[0] ? undefined : [name]) };
  return [header, ...block.lines.map((line) => (line.kind === 'AliasDefinition' ? alias(source, line) : line))];
}

function alias(source: SourceText, definition: AliasDefinition): Layout {
  const { name, actions, start, end } = definition;
  const opening = `${asWritten(source, name)} =`;
  // The last line of an alias holds an action, so there is no place for a comment after that one.
  const fits = (comments: readonly Comment[]): boolean =>
    !LINE_END.test(opening) && comments.every((comment) => comment.start < end);
  return {
    start,
    end,
    print: (comments) =>
      fits(comments) ? layOutActions(source, { opening, closing: '', actions, comments }) : undefined,
  };
}

function filterBlock(source: SourceText, { filterKind, name, description, lines, start }: FilterBlock): Layout[] {
  const header = words(
    source,
    { start, end: (description ?? name).end },
    [name, description],
    filterKind.toUpperCase(),
  );
  return [{ ...header, isHeader: true }, ...lines];
}

/** One blank between the parts of a line that was written in one piece. */
function words(source: SourceText, { start, end }: Range, parts: (Range | undefined)[], keyword?: string): Layout {
  const written = parts.flatMap((part) => (part && part.end > part.start ? asWritten(source, part) : []));
  const line = [...(keyword ? [`${keyword}:`] : []), ...written].join(' ');
  const isWhole = !LINE_END.test(source.text.slice(start, end));
  return { start, end, print: (comments) => (isWhole && comments.length === 0 ? [line] : undefined) };
}

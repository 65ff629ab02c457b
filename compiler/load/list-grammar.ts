import type { ListFile } from '../../grammar/lists/ast.ts';
import { parseListSource as parse } from '../../grammar/lists/parse-list.ts';
import type { SourceText } from '../../grammar/source/source-text.ts';

export const parseListSource = (source: SourceText, _options: { parent?: ListFile }) => parse(source);

export function includesOf({ comments }: ListFile) {
  return comments.flatMap(({ text, start, end }) => {
    const path = /^#include\s+(?!\/|.*\.\.)([^\s:]+)$/.exec(text)?.[1];
    return path === undefined ? [] : { path, start, end };
  });
}

export function listMetadata({ comments }: ListFile): { expires?: string } {
  return { expires: comments.map(({ text }) => /^\s*Expires:\s*(.*)/i.exec(text)?.[1]).find(Boolean) };
}

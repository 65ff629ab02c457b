import type { ListFile } from './ast.ts';

const HEADER_COMMENTS = 100;

/** The values of a list's header comments, such as `! Title: EasyList`, as written. */
export function listMetadata({ comments }: ListFile): { title?: string; expires?: string } {
  const header = comments.slice(0, HEADER_COMMENTS);
  const valueFor = (pattern: RegExp): string | undefined =>
    header.map(({ text }) => pattern.exec(text)?.[1]).find((value) => value !== undefined);
  return {
    title: valueFor(/^[\s#/]*(?:title|name)\s*:\s*(\S.*)/i),
    expires: valueFor(/^[\s#/]*expires\s*:\s*(\S.*)/i),
  };
}

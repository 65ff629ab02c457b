import { isStringSearch, type RegexProgram, SEARCH } from '../regex/program.ts';

/** The usual way to write a path that is a plain search. A record leaves its text out where this gives it back. */
export function spellPath(path: RegexProgram | null): string | undefined {
  if (path === null || !isStringSearch(path)) return undefined;
  const [flags, literals] = path;
  const [first, ...rest] = literals.map((literal) => literal.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&'));
  const gapped = rest.map((piece, index) =>
    index === 0 && flags & SEARCH.overlapping ? `(.*/)?${piece.slice(1)}` : `.*${piece}`,
  );
  return `${first}${gapped.join('')}${flags & SEARCH.atEnd ? '$' : ''}`;
}

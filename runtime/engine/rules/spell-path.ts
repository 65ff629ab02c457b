import { isStringSearch, type RegexProgram, SEARCH } from '../regex/program.ts';

const SPECIAL = /[$()*+.?[\\\]^{|}]/g;

/** The usual way to write a path that is a plain search. A record leaves its text out where this gives it back. */
export function spellPath(path: RegexProgram | null): string | undefined {
  if (path === null || !isStringSearch(path)) return undefined;
  const [flags, literals] = path;
  let text = '';
  for (const [index, literal] of literals.entries()) {
    // `replace` is slow even where it finds nothing.
    const piece = literal.search(SPECIAL) < 0 ? literal : literal.replace(SPECIAL, '\\$&');
    if (index === 0) text = piece;
    else text += index === 1 && flags & SEARCH.overlapping ? `(.*/)?${piece.slice(1)}` : `.*${piece}`;
  }
  return flags & SEARCH.atEnd ? `${text}$` : text;
}

import { lowerSubject } from './lower-case.ts';
import { SEARCH, type StringSearch } from './program.ts';

export function createStringSearch([flags, pieces]: StringSearch): (subject: string) => boolean {
  const caseSensitive = (flags & SEARCH.caseSensitive) !== 0;
  const atStart = (flags & SEARCH.atStart) !== 0;
  const atEnd = (flags & SEARCH.atEnd) !== 0;
  const staysOnItsLine = pieces.length === 1 && !atEnd;
  return (subject) => {
    const text = caseSensitive ? subject : lowerSubject(subject);
    if (staysOnItsLine || !text.includes('\n')) return holdsPieces(text, pieces, flags);
    const lines = (text.endsWith('\n') ? text.slice(0, -1) : text).split('\n');
    return lines.some(
      (line, index) =>
        (!atStart || index === 0) && (!atEnd || index === lines.length - 1) && holdsPieces(line, pieces, flags),
    );
  };
}

/** Taking each piece at its first place leaves the most room for the rest, so nothing is ever tried twice. */
function holdsPieces(line: string, pieces: readonly string[], flags: number): boolean {
  let from = 0;
  for (let index = 0; index < pieces.length; index++) {
    const piece = pieces[index];
    const endsLine = flags & SEARCH.atEnd && index === pieces.length - 1;
    if (index === 0 && flags & SEARCH.atStart) {
      if (endsLine) return line === piece;
      if (!line.startsWith(piece)) return false;
      from = flags & SEARCH.overlapping ? piece.length - 1 : piece.length;
    } else if (endsLine) {
      return line.length - piece.length >= from && line.endsWith(piece);
    } else {
      const at = line.indexOf(piece, from);
      if (at < 0) return false;
      from = at + piece.length;
    }
  }
  return true;
}

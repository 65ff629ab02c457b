import { lowerSubject } from '../regex/lower-case.ts';

const SEPARATOR = '^'.charCodeAt(0);
const NO_SEPARATOR = /[\w.%\x80-\xff-]/;

/** An Adblock pattern, taken apart. */
export interface UrlGlob {
  readonly anchor: 'host' | 'start' | undefined;
  /** The text between the stars. A `^` in it stands for a separator, or for the end of the URL. */
  readonly pieces: readonly string[];
  readonly atEnd: boolean;
  /** Otherwise the pieces are in lower case. */
  readonly matchCase: boolean;
}

export function parseUrlGlob(text: string, matchCase: boolean): UrlGlob {
  const anchor = text.startsWith('||') ? 'host' : text.startsWith('|') ? 'start' : undefined;
  const body = text.slice(anchor === 'host' ? 2 : anchor === 'start' ? 1 : 0);
  const atEnd = body.endsWith('|');
  const pattern = atEnd ? body.slice(0, -1) : body;
  return { anchor, pieces: pattern.includes('*') ? pattern.split('*') : [pattern], atEnd, matchCase };
}

/** An anchored pattern up to the end of its host. Any other pattern is given back whole. */
export function hostPartOf(text: string): string {
  return /^\|\|?(?:\w+:\/\/)?[^/^|]*[/^]?/.exec(text)?.[0] ?? text;
}

const NON_ASCII = /[\x80-\xff]/;

/** Percent-encodes the bytes outside ASCII, as a browser does in a path or a query. */
export function encodeNonAscii(text: string): string {
  if (!NON_ASCII.test(text)) return text;
  return text.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`);
}

/** Where the first and shortest match in `url` ends, or -1. */
export function endOfMatch(glob: UrlGlob, url: string, hostStart: number, hostEnd: number): number {
  if (glob.anchor !== 'host') return endFrom(glob, url, 0);
  let from = hostStart;
  do {
    const end = endFrom(glob, url, from);
    if (end >= 0) return end;
    from = url.indexOf('.', from) + 1;
  } while (from > 0 && from < hostEnd);
  return -1;
}

/** Taking each piece at its first place leaves the most room for the rest, so nothing is tried twice. */
function endFrom({ anchor, pieces, atEnd, matchCase }: UrlGlob, url: string, start: number): number {
  let at = start;
  for (let index = 0; index < pieces.length && at >= 0; index++) {
    const mustEnd = atEnd && index === pieces.length - 1;
    if (index === 0 && anchor) {
      at = endOfPiece(pieces[0], url, at, matchCase);
      if (mustEnd && at !== url.length) return -1;
    } else {
      const from = mustEnd ? Math.max(at, url.length - pieces[index].length) : at;
      at = findPiece(pieces[index], matchCase ? url : lowerSubject(url), from);
    }
  }
  return at;
}

function findPiece(piece: string, url: string, from: number): number {
  const separator = piece.indexOf('^');
  const literal = separator < 0 ? piece : piece.slice(0, separator);
  for (let at = url.indexOf(literal, from); at >= 0; at = at < url.length ? url.indexOf(literal, at + 1) : -1) {
    const end = endOfPiece(piece, url, at, true);
    if (end >= 0) return end;
  }
  return -1;
}

/** Where the piece ends if it starts at `from`, or -1. It is read backwards, since its host is likely to match. */
function endOfPiece(piece: string, url: string, from: number, matchCase: boolean): number {
  for (let index = piece.length - 1; index >= 0; index--) {
    const at = from + index;
    const wanted = piece.charCodeAt(index);
    if (wanted === SEPARATOR) {
      if (at < url.length && NO_SEPARATOR.test(url[at])) return -1;
      continue;
    }
    if (at >= url.length) return -1;
    const code = url.charCodeAt(at);
    if ((!matchCase && code >= 0x41 && code <= 0x5a ? code | 0x20 : code) !== wanted) return -1;
  }
  return Math.min(from + piece.length, url.length);
}

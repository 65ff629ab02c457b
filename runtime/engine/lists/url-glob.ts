const SEPARATOR = '^'.charCodeAt(0);
const NO_SEPARATOR = /[\w.%\x80-\xff-]/;

/** An Adblock pattern, taken apart. */
export interface UrlGlob {
  readonly anchor: 'host' | 'start' | undefined;
  /** The text between the stars. A `^` in it stands for a separator, or for the end of the URL. */
  readonly pieces: readonly string[];
  readonly atEnd: boolean;
}

export function parseUrlGlob(text: string): UrlGlob {
  const anchor = text.startsWith('||') ? 'host' : text.startsWith('|') ? 'start' : undefined;
  const body = text.slice(anchor === 'host' ? 2 : anchor === 'start' ? 1 : 0);
  const atEnd = body.endsWith('|');
  return { anchor, pieces: (atEnd ? body.slice(0, -1) : body).split('*'), atEnd };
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

/** Where the first and shortest match in `url` ends, or -1. `url` is in the letter case that the rule asks for. */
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
function endFrom({ anchor, pieces, atEnd }: UrlGlob, url: string, start: number): number {
  let at = start;
  for (let index = 0; index < pieces.length && at >= 0; index++) {
    const mustEnd = atEnd && index === pieces.length - 1;
    if (index === 0 && anchor) {
      at = endOfPiece(pieces[0], url, at);
      if (mustEnd && at !== url.length) return -1;
    } else {
      at = findPiece(pieces[index], url, mustEnd ? Math.max(at, url.length - pieces[index].length) : at);
    }
  }
  return at;
}

function findPiece(piece: string, url: string, from: number): number {
  const separator = piece.indexOf('^');
  const literal = separator < 0 ? piece : piece.slice(0, separator);
  for (let at = url.indexOf(literal, from); at >= 0; at = at < url.length ? url.indexOf(literal, at + 1) : -1) {
    const end = endOfPiece(piece, url, at);
    if (end >= 0) return end;
  }
  return -1;
}

/** Where the piece ends if it starts at `from`, or -1. */
function endOfPiece(piece: string, url: string, from: number): number {
  for (let index = 0; index < piece.length; index++) {
    const at = from + index;
    const code = piece.charCodeAt(index);
    if (code === SEPARATOR ? at < url.length && NO_SEPARATOR.test(url[at]) : code !== url.charCodeAt(at)) return -1;
  }
  return Math.min(from + piece.length, url.length);
}

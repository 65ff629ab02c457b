import type { BrowserRequest } from './browser-request.ts';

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

/** `url` is the request's, in the letter case that the rule asks for. */
export function matchesUrlGlob(glob: UrlGlob, url: string, { hostStart, hostEnd }: BrowserRequest): boolean {
  if (glob.anchor !== 'host') return matchesFrom(glob, url, 0);
  for (let from = hostStart; from > 0 && from < hostEnd; from = url.indexOf('.', from) + 1) {
    if (matchesFrom(glob, url, from)) return true;
  }
  return false;
}

/** Taking each piece at its first place leaves the most room for the rest, so nothing is tried twice. */
function matchesFrom({ anchor, pieces, atEnd }: UrlGlob, url: string, start: number): boolean {
  let at = start;
  for (let index = 0; index < pieces.length && at >= 0; index++) {
    const mustEnd = atEnd && index === pieces.length - 1;
    if (index === 0 && anchor) {
      at = endOfPiece(pieces[0], url, at);
      if (mustEnd) return at === url.length;
    } else {
      at = findPiece(pieces[index], url, mustEnd ? Math.max(at, url.length - pieces[index].length) : at);
    }
  }
  return at >= 0;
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

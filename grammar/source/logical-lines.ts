import type { Comment } from './nodes.ts';
import type { Range, SourceText } from './source-text.ts';

/** Text with a mapping to its source offsets. A logical line is one, and so is any part of it. */
export interface Fragment extends Range {
  readonly text: string;
  /** The source offset of each character. Absent in the usual case, where the text is contiguous from `start`. */
  readonly offsets?: readonly number[];
}

/** Where the characters `from` up to `to` of a fragment were written. */
export function rangeIn(fragment: Fragment, from: number, to: number): Range {
  const { offsets, text } = fragment;
  if (offsets === undefined) {
    return { start: fragment.start + Math.min(from, text.length), end: fragment.start + Math.min(to, text.length) };
  }
  const start = offsets[from] ?? fragment.end;
  return { start, end: to > from ? Math.max(start, (offsets[to - 1] ?? fragment.end - 1) + 1) : start };
}

export function sliceFragment(fragment: Fragment, from: number, to = fragment.text.length): Fragment {
  const { start, end } = rangeIn(fragment, from, to);
  return { text: fragment.text.slice(from, to), start, end, offsets: fragment.offsets?.slice(from, to) };
}

export function trimFragment(fragment: Fragment): Fragment {
  const from = skipBlanks(fragment.text, 0, fragment.text.length);
  return sliceFragment(fragment, from, skipBlanksBack(fragment.text, from, fragment.text.length));
}

export function readLogicalLines(source: SourceText): { lines: Fragment[]; comments: Comment[] } {
  const lines: Fragment[] = [];
  return { lines, comments: forEachLogicalLine(source, (line) => lines.push(line)) };
}

/** Joins continued lines and cuts off comments exactly as Privoxy does, for every kind of file. Gives the comments. */
export function forEachLogicalLine({ text }: SourceText, use: (line: Fragment) => void): Comment[] {
  const comments: Comment[] = [];
  const lineEndFrom = lineEndFinder(text, '\0');
  let pieces: Range[] = [];
  let nextHash = -1;

  for (let start = 0; start < text.length; ) {
    const physicalEnd = lineEndFrom(start);
    const continues = physicalEnd > start && text[physicalEnd - 1] === '\\';
    let end = continues ? physicalEnd - 1 : physicalEnd;
    let from = pieces.length === 0 ? skipBlanks(text, start, end) : start;

    for (let at = from; ; at = nextHash + 1) {
      if (nextHash < at) nextHash = indexOrEnd(text, '#', at);
      if (nextHash >= end) break;
      if (nextHash === from || text[nextHash - 1] !== '\\') {
        comments.push({ kind: 'Comment', text: text.slice(nextHash + 1, end), start: nextHash, end });
        end = nextHash;
        break;
      }
      if (nextHash - 1 > from) pieces.push({ start: from, end: nextHash - 1 });
      from = nextHash;
    }

    if (pieces.length === 0 && !continues) {
      end = skipBlanksBack(text, from, end);
      if (end > from) use({ text: text.slice(from, end), start: from, end, offsets: undefined });
    } else {
      if (end > from) pieces.push({ start: from, end });
      if (!continues) {
        use(joinPieces(text, pieces));
        pieces = [];
      }
    }
    start = physicalEnd + (text[physicalEnd] === '\r' && text[physicalEnd + 1] === '\n' ? 2 : 1);
  }
  if (pieces.length > 0) use(joinPieces(text, pieces));
  return comments;
}

/** For ascending offsets. `indexOf` is several times faster than a regex, and each result is kept until it is passed. */
export function lineEndFinder(text: string, alsoEnds?: string): (from: number) => number {
  let [lineFeed, carriageReturn, other] = [-1, -1, alsoEnds === undefined ? text.length : -1];
  return (from) => {
    if (lineFeed < from) lineFeed = indexOrEnd(text, '\n', from);
    if (carriageReturn < from) carriageReturn = indexOrEnd(text, '\r', from);
    if (alsoEnds !== undefined && other < from) other = indexOrEnd(text, alsoEnds, from);
    return Math.min(lineFeed, carriageReturn, other);
  };
}

function joinPieces(source: string, pieces: readonly Range[]): Fragment {
  const offsets: number[] = [];
  for (const { start, end } of pieces) for (let offset = start; offset < end; offset++) offsets.push(offset);
  const text = pieces.map(({ start, end }) => source.slice(start, end)).join('');
  return trimFragment({ text, offsets, start: offsets[0], end: offsets[offsets.length - 1] + 1 });
}

function indexOrEnd(text: string, search: string, from: number): number {
  const index = text.indexOf(search, from);
  return index < 0 ? text.length : index;
}

/** C's `isspace`: bytes above 127 are never blank, unlike in `String.trim`. */
const isBlank = (code: number): boolean => code === 32 || (code >= 9 && code <= 13);

export function skipBlanks(text: string, from: number, to: number): number {
  let at = from;
  while (at < to && isBlank(text.charCodeAt(at))) at++;
  return at;
}

export function skipBlanksBack(text: string, from: number, to: number): number {
  let at = to;
  while (at > from && isBlank(text.charCodeAt(at - 1))) at--;
  return at;
}

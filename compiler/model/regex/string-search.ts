import { SEARCH, type StringSearch } from '../../../runtime/engine/regex/program.ts';
import { complement, singleByte } from './byte-set.ts';
import { isAnchor, itemsOf, type Repeat, type Term, UNBOUNDED } from './term.ts';

const NOT_LINE_FEED = complement(singleByte(0x0a));

/** `.*` or `.*?` */
function isGap(term: Term | undefined): term is Repeat {
  if (term?.type !== 'repeat' || term.min > 0 || term.max < UNBOUNDED) return false;
  return term.body.type === 'set' && term.body.bytes === NOT_LINE_FEED;
}

/** The term as a plain search for strings, if it is literals joined by `.*`. */
export function toStringSearch(term: Term): StringSearch | undefined {
  let items = itemsOf(term);
  if (items.some(({ type }) => type === 'atomic')) items = items.flatMap(openedAtomicGroup);
  const atStart = isAnchor(items[0], 'start');
  const atEnd = isAnchor(items.at(-1), 'end-or-final-newline');
  items = items.slice(atStart ? 1 : 0, atEnd ? -1 : undefined);
  const overlapped = atStart ? withOverlap(items) : undefined;

  const pieces = [''];
  let caseSensitive = false;
  let ignoresCase = false;
  for (const item of overlapped ?? items) {
    if (isGap(item)) pieces.push('');
    else if (item.type !== 'text' || item.text.includes('\n')) return undefined;
    else {
      pieces[pieces.length - 1] += item.text;
      if (item.ignoreCase) ignoresCase ||= /[a-z]/.test(item.text);
      else caseSensitive ||= /[a-z]/i.test(item.text);
    }
  }
  if (caseSensitive && ignoresCase) return undefined;
  const flags =
    (atStart ? SEARCH.atStart : 0) |
    (atEnd ? SEARCH.atEnd : 0) |
    (overlapped ? SEARCH.overlapping : 0) |
    (ignoresCase ? 0 : SEARCH.caseSensitive);
  return [flags, pieces];
}

/** `(?>.*?a).*b` takes the first `a`, which is what the search does anyway. */
function openedAtomicGroup(item: Term, at: number, items: readonly Term[]): readonly Term[] {
  if (item.type !== 'atomic' || (at < items.length - 1 && !startsWithGap(items[at + 1]))) return [item];
  const inner = itemsOf(item.body);
  return inner.every(endsAsEarlyAsItCan) ? inner : [item];
}

const startsWithGap = (term: Term): boolean => isGap(term.type === 'atomic' ? itemsOf(term.body)[0] : term);
const endsAsEarlyAsItCan = (term: Term): boolean =>
  term.type === 'text' || isAnchor(term, 'start') || (isGap(term) && term.lazy);

/** `/(.*\/)?name` is `/` and then `/name`, where the two slashes may be one. */
function withOverlap(items: readonly Term[]): Term[] | undefined {
  const [prefix, option] = items;
  if (prefix?.type !== 'text' || option?.type !== 'repeat' || option.min > 0 || option.max !== 1) return undefined;
  const [gap, shared, ...more] = itemsOf(option.body);
  const overlaps = shared?.type === 'text' && /^[^a-z]$/i.test(shared.text) && prefix.text.endsWith(shared.text);
  return isGap(gap) && overlaps && more.length === 0 ? [prefix, gap, shared, ...items.slice(2)] : undefined;
}

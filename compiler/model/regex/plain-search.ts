// Nearly every path of a large list is literals, `.*` and `(.*/)?`. Those become a search here, without being translated.
// That lowers them nearly three times as fast as the general route.
import type { PcreItem, PcrePattern } from '../../../grammar/pcre/ast.ts';
import { withoutBackslashes } from '../../../grammar/pcre/pcre-lexer.ts';
import { lowerAscii } from '../../../runtime/base/byte-string.ts';
import { SEARCH, type StringSearch } from '../../../runtime/engine/regex/program.ts';

const LETTER = /[a-z]/;
const ANY_FOLDERS = '/(.*/)?';

const isGap = (item: PcreItem): boolean =>
  item.kind === 'PcreRepeat' && item.item.kind === 'PcreDot' && item.min === 0 && !('max' in item) && !item.suffix;

function isAnyFolders(item: PcreItem): boolean {
  if (item.kind !== 'PcreRepeat' || item.min > 0 || item.max !== 1 || item.suffix) return false;
  if (item.item.kind !== 'PcreGroup' || item.item.type !== 'capture' || item.item.branches.length > 1) return false;
  const { items } = item.item.branches[0];
  return items.length === 2 && isGap(items[0]) && items[1].kind === 'PcreLiteral' && items[1].text === '/';
}

/** What `toStringSearch` would come to, for such a path that ends in a literal. Otherwise undefined. */
export function plainSearch({ flags, settings, branches }: PcrePattern): StringSearch | undefined {
  if (!flags.ignoreCase || flags.multiline || flags.dotAll || settings.length > 0 || branches.length > 1)
    return undefined;
  const { items } = branches[0];
  if (items[items.length - 1]?.kind !== 'PcreLiteral') return undefined;
  if (items[0].kind !== 'PcreAnchor' || items[0].symbol !== '^') return undefined;

  const pieces = [''];
  let overlapping = 0;
  for (let at = 1; at < items.length; at++) {
    const item = items[at];
    if (item.kind === 'PcreLiteral' && !item.text.includes('\n')) pieces[pieces.length - 1] += lowerAscii(item.text);
    else if (isGap(item)) pieces.push('');
    else if (at === 2 && pieces[0].endsWith('/') && isAnyFolders(item)) {
      pieces.push('/');
      overlapping = SEARCH.overlapping;
    } else return undefined;
  }
  return searchFor(pieces, overlapping);
}

/** The same for the path of a `CompactPattern`, straight from its text. */
export function compactPathSearch(path: string): StringSearch {
  const overlaps = path.startsWith(ANY_FOLDERS);
  const gapped = lowerAscii(overlaps ? `/.*/${path.slice(ANY_FOLDERS.length)}` : path);
  // `split` takes several times as long.
  let gap = gapped.indexOf('.*');
  const pieces = [withoutBackslashes(gap < 0 ? gapped : gapped.slice(0, gap))];
  while (gap >= 0) {
    const from = gap + 2;
    gap = gapped.indexOf('.*', from);
    pieces.push(withoutBackslashes(gapped.slice(from, gap < 0 ? undefined : gap)));
  }
  return searchFor(pieces, overlaps ? SEARCH.overlapping : 0);
}

function searchFor(pieces: string[], overlapping: number): StringSearch {
  const hasLetters = pieces.some((piece) => LETTER.test(piece));
  return [SEARCH.atStart | overlapping | (hasLetters ? 0 : SEARCH.caseSensitive), pieces];
}

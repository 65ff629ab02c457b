import { rarityOf } from '../../../runtime/engine/filters/byte-rarity.ts';
import type { JobHints, Reach } from '../../../runtime/engine/filters/program.ts';
import { hasByte } from '../regex/byte-set.ts';
import { MAX_LITERAL_LENGTH, startingLiterals } from '../regex/literals.ts';
import { heaviestPath, isAnchored, ownBytes, ownLength } from '../regex/measure.ts';
import { contains, forEachTerm, isAnchor, type Term } from '../regex/term.ts';

/** To find literals that are less rare than this, in bits, costs more than it saves. */
const LEAST_RARITY = 13;
/** A job that is tried at few positions, on a few bytes each, is cheap already. */
const LEAST_RARITY_BESIDE_STARTS = 18;
const MAX_NEEDS = 2;
/** Longer lists of literals are not minimised, and serve only as the needs of a body job. */
const LONGEST_SHORT_LIST = 64;
const LONGEST_FIXED_REACH = 256;
const MAX_FENCES_CROSSED = 8;
/** These are all over every page, however rare their letters. */
const COMMON_WORDS = /class|content|div|height|href|https?|name|script|span|src|style|title|type|width/;
const COMMON_WORD_RARITY = 9;
/** Delimiters that are frequent in pages, and that many regexes cannot run past. */
const FENCES = ['>', '<', '\n'];

/** What lets the runtime skip a job, or try it at few positions, on a few bytes each. */
export function bodyHints(term: Term, neededLiterals: readonly string[][]): JobHints {
  const starts = usableStarts(term);
  const reach = starts.length > 0 ? reachOf(term) : undefined;
  const leastRarity = reach ? LEAST_RARITY_BESIDE_STARTS : LEAST_RARITY;
  const needs = rarestFirst(neededLiterals)
    .filter((literals) => listRarity(literals) >= leastRarity && !implies(starts, literals))
    .filter((literals, at, lists) => at < MAX_NEEDS && !lists.slice(0, at).some((rarer) => implies(rarer, literals)));
  return { ...(needs.length > 0 && { needs }), ...(starts.length > 0 && { starts }), ...(reach && { reach }) };
}

/** What lets the runtime pick, from a few taggers or from thousands, those that a header may match. */
export function lineHints(term: Term, neededLiterals: readonly string[][]): JobHints {
  const [rarest] = rarestFirst(neededLiterals.filter(isShort));
  const starts = isAnchored(term) && !needsPlainSearch(term) ? startingLiterals(term) : [];
  const initials = [...new Set(starts.map((literal) => literal[0]))].join('');
  return { ...(rarest && { needs: [rarest] }), ...(initials !== '' && { initials }) };
}

/** These depend on the attempts made before, or on where the search began. */
function needsPlainSearch(term: Term): boolean {
  return contains(term, (found) => found.type === 'verb' || isAnchor(found, 'search-start'));
}

function rarestFirst(lists: readonly string[][]): string[][] {
  return lists
    .map((literals) =>
      minimal(
        literals.map((literal) => literal.slice(-MAX_LITERAL_LENGTH)),
        'includes',
      ),
    )
    .map((literals) => ({ literals, rarity: listRarity(literals) }))
    .sort((a, b) => b.rarity - a.rarity)
    .map(({ literals }) => literals);
}

function usableStarts(term: Term): string[] {
  if (needsPlainSearch(term) || isAnchored(term)) return [];
  const starts = minimal(
    startingLiterals(term).map((literal) => literal.slice(0, MAX_LITERAL_LENGTH)),
    'startsWith',
  );
  return isShort(starts) && listRarity(starts) >= LEAST_RARITY ? starts : [];
}

function rarityInPages(literal: string): number {
  const pieces = literal.split(COMMON_WORDS);
  return rarityOf(pieces.join('')) + (pieces.length - 1) * COMMON_WORD_RARITY;
}

/** The rarity of finding any one of the literals. */
function listRarity(literals: readonly string[]): number {
  return -Math.log2(literals.reduce((chance, literal) => chance + 2 ** -rarityInPages(literal), 0));
}

const isShort = (literals: readonly string[]): boolean => literals.length <= LONGEST_SHORT_LIST;

/** Whether a body with one of `found` is sure to hold one of `wanted`. */
function implies(found: readonly string[], wanted: readonly string[]): boolean {
  return found.length > 0 && isShort(found) && found.every((text) => wanted.some((literal) => text.includes(literal)));
}

/** Without the literals that are only longer forms of others. */
function minimal(literals: readonly string[], holds: 'includes' | 'startsWith'): string[] {
  const distinct = [...new Set(literals)];
  if (!isShort(distinct)) return distinct;
  return distinct.filter((text) => !distinct.some((other) => other !== text && text[holds](other)));
}

function reachOf(term: Term): Reach | undefined {
  let behind = 0;
  forEachTerm(term, (found) => {
    if (found.type === 'back') behind += found.utf8 ? 4 * found.count : found.count;
  });
  if (behind > LONGEST_FIXED_REACH) return undefined;
  const longest = heaviestPath(term, ownLength);
  if (longest <= LONGEST_FIXED_REACH) return { behind, ahead: longest };
  for (const fence of FENCES) {
    const crossed = heaviestPath(term, (found) => ownCount(found, fence));
    if (crossed <= MAX_FENCES_CROSSED) return { behind, ahead: crossed, fence: fence.charCodeAt(0) };
  }
  return undefined;
}

/** How many copies of `character` a term can match by itself. */
function ownCount(term: Term, character: string): number {
  if (term.type === 'text') return term.text.split(character).length - 1;
  return hasByte(ownBytes(term), character.charCodeAt(0)) ? ownLength(term) : 0;
}

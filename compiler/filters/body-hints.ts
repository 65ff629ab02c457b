import { rarityOf } from '../../runtime/filters/byte-rarity.ts';
import type { BodyHints, Reach } from '../../runtime/filters/program.ts';
import { hasByte } from '../regex/byte-set.ts';
import { MAX_LITERAL_LENGTH, startingLiterals } from '../regex/literals.ts';
import { heaviestPath, isAnchored, ownBytes, ownLength } from '../regex/measure.ts';
import { contains, forEachTerm, isAnchor, type Term } from '../regex/term.ts';

/** To find literals that are less rare than this, in bits, costs more than it saves. */
const LEAST_RARITY = 13;
const MAX_NEEDS = 3;
const MAX_STARTS = 64;
const LONGEST_FIXED_REACH = 256;
const MAX_FENCES_CROSSED = 8;
/** Bytes that are frequent in pages, and that many regexes cannot run past. */
const FENCES = ['>', '<', '\n'];

/** What lets the runtime skip a job, or try it at few places, on a few bytes each. */
export function bodyHints(term: Term, neededLiterals: readonly string[][]): BodyHints {
  const starts = usableStarts(term);
  const needs = neededLiterals
    .map((literals) => withoutLongerForms(literals.map((literal) => literal.slice(-MAX_LITERAL_LENGTH))))
    .filter((literals) => listRarity(literals) >= LEAST_RARITY && !implies(starts, literals))
    .sort((a, b) => listRarity(b) - listRarity(a))
    .filter((literals, at, lists) => at < MAX_NEEDS && !lists.slice(0, at).some((rarer) => implies(rarer, literals)));
  if (starts.length === 0) return { needs };
  const reach = reachOf(term);
  return { needs, starts, ...(reach && { reach }) };
}

function usableStarts(term: Term): string[] {
  // These depend on the attempts made before, or on where the search began.
  const needsPlainSearch = contains(term, (found) => found.type === 'verb' || isAnchor(found, 'search-start'));
  if (needsPlainSearch || isAnchored(term)) return [];
  const starts = [...new Set(startingLiterals(term).map((literal) => literal.slice(0, MAX_LITERAL_LENGTH)))];
  return starts.length <= MAX_STARTS && listRarity(starts) >= LEAST_RARITY ? starts : [];
}

/** The rarity of finding any one of the literals. */
function listRarity(literals: readonly string[]): number {
  return -Math.log2(literals.reduce((chance, literal) => chance + 2 ** -rarityOf(literal), 0));
}

const isShort = (literals: readonly string[]): boolean => literals.length <= MAX_STARTS;

/** Whether a body with one of `found` is sure to hold one of `wanted`. */
function implies(found: readonly string[], wanted: readonly string[]): boolean {
  return found.length > 0 && isShort(found) && found.every((text) => wanted.some((literal) => text.includes(literal)));
}

function withoutLongerForms(literals: readonly string[]): string[] {
  const distinct = [...new Set(literals)];
  if (!isShort(distinct)) return distinct;
  return distinct.filter((text) => !distinct.some((other) => other !== text && text.includes(other)));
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

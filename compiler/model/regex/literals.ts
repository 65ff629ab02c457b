import { lowerAscii } from '../../../runtime/base/byte-string.ts';
import { membersOf, perSet, withoutAsciiCapitals } from './byte-set.ts';
import { contains, type Term } from './term.ts';

// All literals are in lower case, so one scan serves regexes that ignore case and those that do not.

/** A class with more members than this ends a literal. */
const MAX_CLASS_MEMBERS = 4;
/** Literals stop growing when they would branch into more than this many. */
const MAX_VARIANTS = 16;
/** Longer ones are hardly rarer. */
export const MAX_LITERAL_LENGTH = 32;
/** A literal this long is rare enough not to be worth branching for. */
const RARE_LENGTH = 10;

/** A term starts with one of `texts`. If `exact`, it matches nothing after them. */
interface Prefixes {
  readonly texts: readonly string[];
  readonly exact: boolean;
}

const UNKNOWN: Prefixes = { texts: [''], exact: false };
const NOTHING: Prefixes = { texts: [''], exact: true };

const prefixesOfSet = perSet((bytes): Prefixes => {
  const members = membersOf(withoutAsciiCapitals(bytes));
  if (members.length === 0 || members.length > MAX_CLASS_MEMBERS) return UNKNOWN;
  return { texts: members.map((byte) => String.fromCharCode(byte)), exact: true };
});

function prefixesOf(term: Term): Prefixes {
  switch (term.type) {
    case 'text':
      return { texts: [term.ignoreCase ? term.text : lowerAscii(term.text)], exact: true };
    case 'set':
      return prefixesOfSet(term.bytes);
    case 'anchor':
    case 'look':
    case 'back':
      return NOTHING;
    case 'capture':
    case 'atomic':
      return prefixesOf(term.body);
    case 'choice': {
      const alternatives = term.terms.map(prefixesOf);
      return { texts: alternatives.flatMap(({ texts }) => texts), exact: alternatives.every(({ exact }) => exact) };
    }
    case 'repeat': {
      if (term.min === 0 && term.max !== 1) return UNKNOWN;
      const { texts, exact } = prefixesOf(term.body);
      return { texts: term.min === 0 ? ['', ...texts] : texts, exact: exact && term.max === 1 };
    }
    case 'sequence': {
      let prefixes = NOTHING;
      for (let at = 0; at < term.terms.length && prefixes.exact; at++) {
        prefixes = joined(prefixes, prefixesOf(term.terms[at])) ?? { texts: prefixes.texts, exact: false };
      }
      return prefixes;
    }
    default:
      return UNKNOWN;
  }
}

/** Each text of `head` followed by each of `tail`, unless that makes too many. */
function joined(head: Prefixes, tail: Prefixes): Prefixes | undefined {
  if (head.texts.length === 1 && head.texts[0] === '') return tail;
  const count = head.texts.length * tail.texts.length;
  if (tail.texts.length > 1 && (count > MAX_VARIANTS || shortest(head.texts) >= RARE_LENGTH)) return undefined;
  const texts: string[] = [];
  for (const first of head.texts) for (const second of tail.texts) texts.push(first + second);
  return { texts, exact: tail.exact };
}

function collectNeeds(term: Term, needs: (readonly string[])[]): void {
  if (term.type === 'choice') {
    const best = term.terms.map((branch) => needsWithin(branch)[0]);
    if (best.every((literals) => literals !== undefined)) needs.push(best.flat());
    return;
  }
  let run = NOTHING;
  for (const item of inlined(term)) {
    const prefixes = prefixesOf(item);
    const longer = joined(run, prefixes);
    if (!longer) needs.push(run.texts);
    run = longer ?? prefixes;
    if (!run.exact) {
      needs.push(run.texts);
      run = NOTHING;
    }
    if (item.type === 'look' ? !item.negated : item.type === 'repeat' && item.min > 0)
      collectNeeds(bodyOf(item), needs);
    if (item.type === 'choice' && !prefixes.exact) collectNeeds(item, needs);
  }
  needs.push(run.texts);
}

const bodyOf = (term: Term): Term => ('body' in term ? term.body : term);

/** The items of a sequence, with groups replaced by their contents. */
function inlined(term: Term, items: Term[] = []): Term[] {
  if (term.type === 'sequence') for (const item of term.terms) inlined(item, items);
  else if (term.type === 'capture' || term.type === 'atomic') inlined(term.body, items);
  else items.push(term);
  return items;
}

function needsWithin(term: Term): string[][] {
  const needs: (readonly string[])[] = [];
  collectNeeds(term, needs);
  const lists = needs.filter((literals) => !literals.includes('')).map((literals) => distinct(literals));
  if (lists.length < 2) return lists;
  const unrepeated = new Map(lists.map((literals) => [JSON.stringify(literals), literals]));
  return [...unrepeated.values()].sort((a, b) => rarity(b) - rarity(a));
}

function distinct(literals: readonly string[]): string[] {
  return literals.length === 1 ? [literals[0]] : [...new Set(literals)];
}

const shortest = (literals: readonly string[]): number =>
  literals.reduce((length, literal) => Math.min(length, literal.length), MAX_LITERAL_LENGTH);

/** A rough guess: each byte of the shortest literal halves the chance of a hit, and each variant adds to it. */
const rarity = (literals: readonly string[]): number => shortest(literals) - Math.log2(literals.length);

const mayEndEarly = (term: Term): boolean =>
  contains(term, (found) => found.type === 'verb' && found.verb === 'accept');

/** Lists of literals, the likely rarest first. A subject that matches holds one literal of each list. */
export function neededLiterals(term: Term): string[][] {
  return mayEndEarly(term) ? [] : needsWithin(term);
}

/** Literals with one of which every match starts, or none if that is not known. */
export function startingLiterals(term: Term): string[] {
  const { texts } = prefixesOf(term);
  return texts.includes('') ? [] : distinct(texts);
}

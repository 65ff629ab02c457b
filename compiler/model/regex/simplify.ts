import { choice, contains, forEachTerm, isAnchor, itemsOf, mapChildren, sequence, type Term } from './term.ts';

/** An equivalent term that keeps only the groups that something reads, and has atomic groups in place of `(*PRUNE)`. */
export function simplify(term: Term, groupsRead: Iterable<number> = []): Term {
  const needed = new Set(groupsRead);
  let hasVerbs = false;
  forEachTerm(term, (found) => {
    if ('groups' in found) for (const group of found.groups) needed.add(group);
    if (found.type === 'call') needed.add(found.group);
    hasVerbs ||= found.type === 'verb';
  });
  const simplified = keepingGroups(term, needed);
  return hasVerbs ? withoutPrunes(simplified) : simplified;
}

function keepingGroups(term: Term, needed: ReadonlySet<number>): Term {
  if (term.type === 'capture' && !needed.has(term.group)) return keepingGroups(term.body, needed);
  return mapChildren(term, (child) => keepingGroups(child, needed));
}

const isPrune = (term: Term | undefined): boolean => term?.type === 'verb' && term.verb === 'prune';

/** `A(*PRUNE)B` is `(?>A)B`. Each atomic group starts where the one before it ended, as neither is ever re-entered. */
function withoutPrunes(term: Term): Term {
  const atomicGroups: Term[] = [];
  let pending: Term[] = [];
  for (const item of itemsOf(term).flatMap(withoutDeadOption)) {
    if (!isPrune(item)) pending.push(item);
    else {
      const hasOneWay = pending.every(({ type }) => type === 'text' || type === 'set' || type === 'anchor');
      atomicGroups.push(hasOneWay ? sequence(pending) : { type: 'atomic', body: sequence(pending) });
      pending = [];
    }
  }
  const result = sequence([...atomicGroups, ...pending]);
  return contains(result, ({ type }) => type === 'verb') ? term : result;
}

/** In `(?:(*PRUNE)A)?` backtracking cannot pass the verb, so the path that skips A is never tried. */
function withoutDeadOption(item: Term): readonly Term[] {
  const isOption = item.type === 'repeat' && item.max === 1 && !item.lazy;
  const tried = isOption ? item.body : item.type === 'choice' ? item.terms[0] : item;
  const dropsGroups = item.type === 'choice' && contains(item, ({ type }) => type === 'capture');
  return isPrune(itemsOf(tried)[0]) && !dropsGroups ? itemsOf(tried) : [item];
}

const isOptional = (term: Term | undefined): boolean => term?.type === 'repeat' && term.min === 0;
const OPTIONAL_LINE_FEED: Term = {
  type: 'repeat',
  body: { type: 'text', text: '\n', ignoreCase: false },
  min: 0,
  max: 1,
  lazy: false,
};

/** Drops what may as well match nothing at either end. This changes where a match lies, but not whether there is one. */
export function trimEnds(term: Term): Term {
  if (contains(term, ({ type }) => type === 'capture' || type === 'verb' || type === 'call')) return term;
  const items = itemsOf(term);
  const first = items.findIndex((item) => !isOptional(item));
  return sequence(items.slice(Math.max(0, first), items.findLastIndex((item) => !isOptional(item)) + 1));
}

/** Lets a closing `$` take the final line feed that it would look at. RE2 cannot look ahead. */
export function consumingFinalNewline(term: Term): Term {
  if (isAnchor(term, 'end-or-final-newline')) return sequence([OPTIONAL_LINE_FEED, { type: 'anchor', anchor: 'end' }]);
  if (term.type === 'choice') return choice(term.terms.map(consumingFinalNewline));
  if (term.type !== 'sequence') return term;
  return sequence(term.terms.map((item, at) => (at === term.terms.length - 1 ? consumingFinalNewline(item) : item)));
}

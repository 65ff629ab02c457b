import type { ExplainedMatch as Rule } from '../../../runtime/engine/ruleset.ts';
import { ActionLists, RuleColumns } from './rule-columns.ts';

export interface RuleChanges {
  readonly added: Rule[];
  readonly removed: Rule[];
  /** The same pattern under other actions. */
  readonly changed: { readonly before: Rule; readonly after: Rule }[];
  /** Unchanged, but now on the other side of a rule with other actions. The later rule wins, so that can matter. */
  readonly moved: Rule[];
}

/** Stands for the index of a rule where there is none. */
const NONE = -1;

/** Compares rules by what they say, not by where they stand, so that comments, layout and file names do not count. */
export function diffRules(oldRules: Iterable<Rule>, newRules: Iterable<Rule>): RuleChanges {
  const lists = new ActionLists();
  const [before, after] = [oldRules, newRules].map((rules) => new RuleColumns(rules, lists));
  const same = pairUp(before, after, (rules, index) => rules.actionsAt(index).meaning);
  const [gone, fresh] = [
    same.onlyBefore.map((index) => before.at(index)),
    same.onlyAfter.map((index) => after.at(index)),
  ];
  const similar = pairUp(new RuleColumns(gone, lists), new RuleColumns(fresh, lists), () => 0);
  return {
    added: similar.onlyAfter.map((index) => fresh[index]),
    removed: similar.onlyBefore.map((index) => gone[index]),
    changed: fresh.flatMap((rule, index) =>
      similar.partners[index] === NONE ? [] : { before: gone[similar.partners[index]], after: rule },
    ),
    moved: movedRules(before, same).map((index) => after.at(index)),
  };
}

/** Rules go by their indexes. */
interface Pairing {
  /** For each new rule, the old one. */
  readonly partners: Int32Array;
  readonly onlyBefore: number[];
  readonly onlyAfter: number[];
}

/** Pairs rules with the same pattern and group, the first with the first. */
function pairUp(
  before: RuleColumns,
  after: RuleColumns,
  groupOf: (rules: RuleColumns, index: number) => number,
): Pairing {
  const partners = new Int32Array(after.length);

  // By group and pattern, the first rule without a partner. Each rule points to the next of its kind.
  const waiting: Map<string, number>[] = [];
  const next = new Int32Array(before.length);
  for (let index = before.length - 1; index >= 0; index--) {
    const group = groupOf(before, index);
    waiting[group] ??= new Map();
    next[index] = waiting[group].get(before.patterns[index]) ?? NONE;
    waiting[group].set(before.patterns[index], index);
  }

  const isPaired = new Uint8Array(before.length);
  const onlyAfter: number[] = [];
  for (let index = 0; index < after.length; index++) {
    const firsts = waiting[groupOf(after, index)];
    const partner = firsts?.get(after.patterns[index]) ?? NONE;
    partners[index] = partner === NONE || isPaired[partner] ? NONE : partner;
    if (partners[index] === NONE) onlyAfter.push(index);
    else isPaired[partner] = 1;
    if (partner !== NONE && next[partner] !== NONE) firsts.set(after.patterns[index], next[partner]);
  }
  return { partners, onlyAfter, onlyBefore: indexesWhere(before.length, (index) => !isPaired[index]) };
}

/**
 * Order means nothing within a run of rules with the same actions. So each rule gets the number of its old run, and
 * those outside the longest sequence in which these numbers never decrease are the ones that moved.
 */
function movedRules(before: RuleColumns, { partners, onlyBefore }: Pairing): number[] {
  const gone = new Set(onlyBefore);
  const runs = new Int32Array(before.length);
  for (let index = 0, run = 0, previous: unknown; index < before.length; index++) {
    if (gone.has(index)) continue;
    if (before.actionsAt(index) !== previous) run++;
    previous = before.actionsAt(index);
    runs[index] = run;
  }
  const paired = indexesWhere(partners.length, (index) => partners[index] !== NONE);
  const isInPlace = longestNonDecreasing(paired.map((index) => runs[partners[index]]));
  return paired.filter((_, at) => !isInPlace[at]);
}

function indexesWhere(count: number, holds: (index: number) => boolean): number[] {
  const indexes: number[] = [];
  for (let index = 0; index < count; index++) if (holds(index)) indexes.push(index);
  return indexes;
}

/** Marks the members of a longest non-decreasing subsequence, which it finds by patience sorting. */
function longestNonDecreasing(values: readonly number[]): Uint8Array {
  const [tails, predecessors] = [new Int32Array(values.length), new Int32Array(values.length)];
  let longest = 0;
  for (let index = 0; index < values.length; index++) {
    let low = 0;
    for (let high = longest; low < high; ) {
      const middle = (low + high) >>> 1;
      if (values[tails[middle]] <= values[index]) low = middle + 1;
      else high = middle;
    }
    tails[low] = index;
    predecessors[index] = low > 0 ? tails[low - 1] : NONE;
    longest = Math.max(longest, low + 1);
  }
  const isMember = new Uint8Array(values.length);
  for (let index = tails[longest - 1] ?? NONE; index !== NONE; index = predecessors[index]) isMember[index] = 1;
  return isMember;
}

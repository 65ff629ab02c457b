import type { ExplainedMatch as Rule } from '../../../runtime/engine/ruleset.ts';
import { withoutListName } from './list-reasons.ts';

export interface RuleChanges {
  readonly added: Rule[];
  readonly removed: Rule[];
  /** The same pattern under other actions. */
  readonly changed: { readonly before: Rule; readonly after: Rule }[];
  /** Unchanged, but now on the other side of a rule with other actions. The later rule wins, so that can matter. */
  readonly moved: Rule[];
}

/** Compares rules by what they say, not by where they stand, so that comments, layout and file names do not count. */
export function diffRules(oldRules: Iterable<Rule>, newRules: Iterable<Rule>): RuleChanges {
  const lists = new ActionLists();
  const [before, after] = [oldRules, newRules].map((rules) => Array.from(rules, (rule) => lists.share(rule)));
  const same = pairUp(before, after, (rule) => `${lists.numberOf(rule)} ${rule.pattern}`);
  const similar = pairUp(same.onlyBefore, same.onlyAfter, (rule) => rule.pattern);
  return {
    added: similar.onlyAfter,
    removed: similar.onlyBefore,
    changed: similar.pairs,
    moved: movedRules(before, same.pairs),
  };
}

/** Rules with equal actions get one and the same list, so that a long header is not kept once for each pattern. */
class ActionLists {
  private readonly byText = new Map<string, Rule['actions']>();
  private readonly meanings = new Map<string, number>();
  private readonly numbers = new Map<Rule['actions'], number | undefined>();

  share(rule: Rule): Rule {
    const text = rule.actions.join(' ');
    const actions = this.byText.get(text);
    if (actions) return { ...rule, actions };
    this.byText.set(text, rule.actions);
    const meaning = withoutListName(text);
    this.meanings.set(meaning, this.meanings.get(meaning) ?? this.meanings.size);
    this.numbers.set(rule.actions, this.meanings.get(meaning));
    return rule;
  }

  numberOf({ actions }: Rule): number | undefined {
    return this.numbers.get(actions);
  }
}

type Pair = RuleChanges['changed'][number];

/** Pairs rules with equal keys, the first with the first. Pairs come in the order of `after`. */
function pairUp(before: readonly Rule[], after: readonly Rule[], keyOf: (rule: Rule) => string) {
  const waiting = new Map<string, Rule[]>();
  for (const rule of before.toReversed()) {
    const key = keyOf(rule);
    if (!waiting.get(key)?.push(rule)) waiting.set(key, [rule]);
  }
  const pairs: Pair[] = [];
  const onlyAfter: Rule[] = [];
  for (const rule of after) {
    const partner = waiting.get(keyOf(rule))?.pop();
    if (partner) pairs.push({ before: partner, after: rule });
    else onlyAfter.push(rule);
  }
  const paired = new Set(pairs.map((pair) => pair.before));
  return { pairs, onlyAfter, onlyBefore: before.filter((rule) => !paired.has(rule)) };
}

/**
 * Order means nothing within a run of rules with the same actions. So each rule gets the number of its old run, and
 * those outside the longest sequence in which these numbers never decrease are the ones that moved.
 */
function movedRules(before: readonly Rule[], pairs: readonly Pair[]): Rule[] {
  const kept = new Set(pairs.map((pair) => pair.before));
  const runOf = new Map<Rule, number>();
  let run = 0;
  let previous: Rule['actions'] | undefined;
  for (const rule of before.filter((rule) => kept.has(rule))) {
    if (rule.actions !== previous) run++;
    previous = rule.actions;
    runOf.set(rule, run);
  }
  const inPlace = longestNonDecreasing(pairs.map((pair) => runOf.get(pair.before) ?? 0));
  return pairs.filter((_, index) => !inPlace.has(index)).map((pair) => pair.after);
}

/** The indexes of a longest non-decreasing subsequence, by patience sorting. */
function longestNonDecreasing(values: readonly number[]): Set<number> {
  const tails: number[] = [];
  const predecessors = values.map((value, index) => {
    let low = 0;
    for (let high = tails.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (values[tails[middle]] <= value) low = middle + 1;
      else high = middle;
    }
    tails[low] = index;
    return tails[low - 1] ?? -1;
  });
  const indexes = new Set<number>();
  for (let index = tails.at(-1) ?? -1; index >= 0; index = predecessors[index]) indexes.add(index);
  return indexes;
}

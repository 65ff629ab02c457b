import type { RootName } from '../format/keys.ts';
import type { DecisionTree, Subject } from './decision-tree.ts';
import { Query } from './query.ts';
import type { Rule } from './rule.ts';
import type { RuleTable } from './rule-table.ts';
import { decidingRule } from './verdict.ts';

export const inFileOrder = (a: Rule, b: Rule): number => a.id - b.id;

const AS_DOCUMENT = { headers: ['Sec-Fetch-Dest: document'] };
const SHORT_LIST = 12;
/**
 * A very long URL can hold the keys of thousands of rules, which then each read all of it. Such a URL is refused once it
 * has had its time: skipping the other rules would be a way round them.
 */
const LONGEST_UNTIMED_SUBJECT = 2048;
const MAX_SUBJECT_MILLISECONDS = 500;

/** Finds the rules that apply: the tree proposes, and each proposed rule has the last word. */
export class RuleFinder {
  readonly #tree: DecisionTree;
  readonly #table: RuleTable;

  constructor(tree: DecisionTree, table: RuleTable) {
    this.#tree = tree;
    this.#table = table;
  }

  /** In file order. Of a group of lists there is only the rule that decides. */
  forRequest(query: Query): Rule[] {
    let rules = this.matching('url', query);
    const clientTags = query.facts?.clientTags;
    if (clientTags?.length) {
      const tagged = clientTags.flatMap((tag) => this.matching('clientTag', tag));
      rules = [...rules, ...new Map(tagged.map((rule) => [rule.id, rule])).values()].sort(inFileOrder);
    }
    return rules.some(({ section }) => section.listGroup !== undefined) ? this.withListsDecided(rules, query) : rules;
  }

  /** In file order. */
  matching(root: RootName, subject: Subject): Rule[] {
    const ids = ascending(this.#tree.propose(root, subject));
    const rules: Rule[] = [];
    const { length } = typeof subject === 'string' ? subject : subject.target.url;
    const deadline = length > LONGEST_UNTIMED_SUBJECT ? performance.now() + MAX_SUBJECT_MILLISECONDS : 0;
    for (let index = 0; index < ids.length; index++) {
      if (deadline > 0 && performance.now() > deadline) {
        throw new RangeError(`the rules took too long over a URL or tag of ${length} bytes`);
      }
      if (index > 0 && ids[index] === ids[index - 1]) continue;
      const rule = this.#table.get(ids[index]);
      // A collision of hashes may propose a rule from under another root.
      const belongs = root === 'page' ? rule?.list?.wholePage : rule?.root === root;
      if (belongs && rule?.matches(subject)) rules.push(rule);
    }
    return rules;
  }

  private withListsDecided(rules: readonly Rule[], query: Query): Rule[] {
    return rules.flatMap((rule, index) => {
      const group = rule.section.listGroup;
      if (group === undefined) return rule;
      if (index > 0 && rules[index - 1].section.listGroup === group) return [];
      const inGroup = ({ section }: Rule): boolean => section.listGroup === group;
      return decidingRule(rules.filter(inGroup), () => this.pageExceptions(query).filter(inGroup)) ?? [];
    });
  }

  private pageExceptions({ browser: { page }, suffixes }: Query): Rule[] {
    return page ? this.matching('page', new Query(page, AS_DOCUMENT, suffixes)) : [];
  }
}

/** Sorts in place. Nearly every list is a handful, for which `Array.sort` costs more to start than the work itself. */
function ascending(ids: number[]): number[] {
  if (ids.length > SHORT_LIST) return ids.sort((a, b) => a - b);
  for (let next = 1; next < ids.length; next++) {
    const id = ids[next];
    let at = next;
    for (; at > 0 && ids[at - 1] > id; at--) ids[at] = ids[at - 1];
    ids[at] = id;
  }
  return ids;
}

import { Budget } from '../../base/budget.ts';
import type { Match } from '../../message/match.ts';
import type { Target } from '../../message/target.ts';
import type { RootName } from '../format/keys.ts';
import { REQUEST_BUDGET_MS } from '../regex/budgets.ts';
import type { DecisionTree, LookupSubject } from './decision-tree.ts';
import type { Query } from './query.ts';
import type { Rule } from './rule.ts';
import type { RuleTable } from './rule-table.ts';
import { winningListRule } from './verdict.ts';

export const byFileOrder = (a: Rule, b: Rule): number => a.id - b.id;

/**
 * A very long URL can hold the keys of thousands of rules, which then each read all of it. Such a URL is refused once it
 * has used up a CPU budget: skipping the other rules would be a way round them.
 */
const LONGEST_UNTIMED_SUBJECT = 2048;

const isListRule = ({ section }: Rule): boolean => section.listGroup !== undefined;
const isAllowlisted = ({ section, list }: Rule): boolean => section.file.allows === true && list?.exception === true;

/** Finds the rules that apply: the tree yields candidates, and each candidate is then tested in full. */
export class RuleFinder {
  private readonly tree: DecisionTree;
  private readonly table: RuleTable;
  private lookups = 0;
  /** The requests of one page come together, and all ask for its exceptions. */
  private lastPage: { readonly page: Target; readonly exceptions: readonly Rule[] } | undefined;

  constructor(tree: DecisionTree, table: RuleTable) {
    this.tree = tree;
    this.table = table;
  }

  hasRoot(root: RootName): boolean {
    return this.tree.hasRules(root);
  }

  locate(rule: Rule): Match {
    // The table's own copy of the rule remembers its place.
    return this.table.locate(this.table.get(rule.id) ?? rule);
  }

  /** In file order. Of a group of lists there is only the rule that decides. */
  forRequest(query: Query): Rule[] {
    let rules = this.matching('url', query);
    const clientTags = query.facts?.clientTags;
    if (clientTags?.length) {
      const tagged = clientTags.flatMap((tag) => this.matching('clientTag', tag));
      rules = [...rules, ...new Map(tagged.map((rule) => [rule.id, rule])).values()].sort(byFileOrder);
    }
    return rules.some(isListRule) ? this.withListsDecided(rules, query) : rules;
  }

  /** In file order. */
  matching(root: RootName, subject: LookupSubject): Rule[] {
    const rules: Rule[] = [];
    const lookup = ++this.lookups;
    const { length } = typeof subject === 'string' ? subject : subject.target.url;
    const budget = length > LONGEST_UNTIMED_SUBJECT ? new Budget(REQUEST_BUDGET_MS) : undefined;
    let inOrder = true;
    for (const id of this.tree.candidates(root, subject)) {
      if (budget?.isSpent()) {
        throw new RangeError(`the rules took too long over a URL or tag of ${length} bytes`);
      }
      const rule = this.table.ifMatching(id, subject, lookup);
      // A hash collision may yield a rule from under another root.
      if (!rule?.roots.includes(root)) continue;
      if (rules.length > 0 && rules[rules.length - 1].id >= id) inOrder = false;
      rules.push(rule);
    }
    // The table may give a repeated candidate twice.
    return inOrder ? rules : rules.sort(byFileOrder).filter(({ id }, index) => id !== rules[index - 1]?.id);
  }

  /** Leaves of each group of lists only the rule that decides. `rules` are in file order. */
  withListsDecided(rules: readonly Rule[], query: Query): Rule[] {
    const allowed = rules.find(isAllowlisted);
    const decided: Rule[] = [];
    for (let from = 0, to = 1; from < rules.length; from = to++) {
      const group = rules[from].section.listGroup;
      if (group === undefined) {
        decided.push(rules[from]);
        continue;
      }
      while (to < rules.length && rules[to].section.listGroup === group) to++;
      const ofGroup = to - from === rules.length ? rules : rules.slice(from, to);
      const rule = winningListRule(ofGroup, () => this.pageExceptions(query), allowed);
      if (rule && !decided.includes(rule)) decided.push(rule);
    }
    return decided;
  }

  /** The `@@…$document` rules that cover the request's page. */
  pageExceptions(query: Query): readonly Rule[] {
    const page = this.hasRoot('page') ? query.browser.page : undefined;
    if (page === undefined) return [];
    if (page === query.target) return this.matching('page', query.asDocument());
    if (page !== this.lastPage?.page)
      this.lastPage = { page, exceptions: this.matching('page', query.asDocument(page)) };
    return this.lastPage.exceptions;
  }
}

import type { Match } from '../../message/match.ts';
import type { ActionMerger } from '../actions/action-merger.ts';
import type { ActionSet } from '../actions/action-set.ts';
import type { Changes } from '../actions/changes.ts';
import type { RequestModifiers } from '../lists/modifiers.ts';
import { type ResourceType, TYPE, typeName } from '../lists/resource-type.ts';
import { ListModifiers } from './list-modifiers.ts';
import type { Query } from './query.ts';
import type { Rule } from './rule.ts';
import { byFileOrder, type RuleFinder } from './rule-finder.ts';
import { blockedResponseFor } from './verdict.ts';

/** What the rules say about one request. All but `actions` is worked out when it is read. */
export interface RequestDecision {
  readonly actions: ActionSet;
  /** The URL or list rule that switched this action on, if it is on. */
  ruleFor(action: 'block' | 'redirect'): Match | undefined;
  /** The URL of the page that made the request. A top-level page has none. */
  readonly page: string | undefined;
  /** Absent unless the request's headers or its path tell. */
  readonly type: ResourceType | undefined;
  readonly modifiers: RequestModifiers;
}

const PAUSE: Changes = [['pause-blocking', true]];

const changeOf = ({ section, list }: Rule, action: string): unknown =>
  list?.exception ? undefined : section.changes.find(([name]) => name === action)?.[1];

/** Makes the decisions of one bundle. */
export class Decider {
  private readonly finder: RuleFinder;
  private readonly merger: ActionMerger;
  private readonly mayPause: boolean;

  constructor(finder: RuleFinder, merger: ActionMerger, changes: readonly Changes[]) {
    this.finder = finder;
    this.merger = merger;
    this.mayPause = changes.some((section) => section.some(([name]) => name === 'pause-blocking'));
  }

  decide(query: Query): LazyDecision {
    const { merger } = this;
    const rules = this.finder.forRequest(query);
    let actions = merger.none;
    let pending: Changes[] = [];
    for (const { section, list } of rules) {
      if (list?.exception) continue;
      pending.push(section.changes);
      if (section.listGroup === undefined) continue;
      actions = merger.apply(actions, pending);
      pending = [blockedResponseFor(query.browser.types, actions)];
    }
    const pausing = this.mayPause ? this.pausingRuleOfPage(query) : undefined;
    if (pausing) pending.push(PAUSE);
    return new LazyDecision(merger.apply(actions, pending), rules, pausing, query, this.finder);
  }

  /** `+pause-blocking` on a page also covers all that the page loads. */
  private pausingRuleOfPage(query: Query): Rule | undefined {
    const { page, target } = query.browser;
    if (page === undefined || page === target) return undefined;
    const rules = this.finder.forRequest(query.asDocument(page));
    const last = rules.findLast((rule) => changeOf(rule, 'pause-blocking') !== undefined);
    return last && changeOf(last, 'pause-blocking') ? last : undefined;
  }
}

class LazyDecision implements RequestDecision {
  readonly actions: ActionSet;
  private readonly rules: readonly Rule[];
  private readonly pausing: Rule | undefined;
  private readonly query: Query;
  private readonly finder: RuleFinder;

  constructor(actions: ActionSet, rules: readonly Rule[], pausing: Rule | undefined, query: Query, finder: RuleFinder) {
    this.actions = actions;
    this.rules = rules;
    this.pausing = pausing;
    this.query = query;
    this.finder = finder;
  }

  ruleFor(action: 'block' | 'redirect'): Match | undefined {
    if (this.actions.on[action] === undefined) return undefined;
    const last = this.rules.findLast((rule) => changeOf(rule, action) !== undefined);
    return last && this.finder.locate(last);
  }

  get page(): string | undefined {
    const { page, types } = this.query.browser;
    return types === TYPE.document ? undefined : page?.url;
  }

  get type(): ResourceType | undefined {
    return typeName(this.query.browser.types);
  }

  /** Every rule that has a part in it, for `explain`. */
  allRules(): Rule[] {
    const { query, finder, actions, rules } = this;
    const modifying = query.browser.isTunnel ? [] : this.modifiers.rules(actions.on.block !== undefined);
    const own = [...rules, ...modifying, ...finder.matching('idle', query)].sort(byFileOrder);
    const all = this.pausing ? [...own, this.pausing] : own;
    return [...new Map(all.map((rule) => [rule.id, rule])).values()];
  }

  get modifiers(): ListModifiers {
    return new ListModifiers(this.finder, this.query, this.rules, this.actions.on['pause-blocking'] === true);
  }
}

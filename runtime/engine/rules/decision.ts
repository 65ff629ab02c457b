import type { Match } from '../../message/match.ts';
import type { ActionMerger } from '../actions/action-merger.ts';
import type { ActionSet } from '../actions/action-set.ts';
import type { Changes } from '../actions/changes.ts';
import type { RequestModifiers } from '../lists/modifiers.ts';
import { type ResourceType, TYPE, typeName } from '../lists/resource-type.ts';
import { ListModifiers } from './list-modifiers.ts';
import type { Query } from './query.ts';
import type { Rule } from './rule.ts';
import { inFileOrder, type RuleFinder } from './rule-finder.ts';
import { blockedResponseFor } from './verdict.ts';

/** What the rules say about one request. All but `actions` is worked out when it is read. */
export interface Decision {
  readonly actions: ActionSet;
  /** The URL or list rule that switched this action on, if it is on. */
  ruleFor(action: 'block' | 'redirect'): Match | undefined;
  /** The URL of the page that made the request. A top-level page has none. */
  readonly page: string | undefined;
  /** Absent unless the request's headers or its path tell. */
  readonly type: ResourceType | undefined;
  readonly modifiers: RequestModifiers;
}

const changeOf = ({ section, list }: Rule, action: string): unknown =>
  list?.exception ? undefined : section.changes.find(([name]) => name === action)?.[1];

/** Makes the decisions of one bundle. */
export class Decider {
  private readonly finder: RuleFinder;
  private readonly merger: ActionMerger;

  constructor(finder: RuleFinder, merger: ActionMerger) {
    this.finder = finder;
    this.merger = merger;
  }

  decide(query: Query): RuleDecision {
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
    return new RuleDecision(merger.apply(actions, pending), rules, query, this.finder);
  }
}

export class RuleDecision implements Decision {
  readonly actions: ActionSet;
  private readonly rules: readonly Rule[];
  private readonly query: Query;
  private readonly finder: RuleFinder;

  constructor(actions: ActionSet, rules: readonly Rule[], query: Query, finder: RuleFinder) {
    this.actions = actions;
    this.rules = rules;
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
    return [...new Set([...rules, ...modifying]), ...finder.matching('idle', query)].sort(inFileOrder);
  }

  get modifiers(): ListModifiers {
    return new ListModifiers(this.finder, this.query, this.rules, false);
  }
}

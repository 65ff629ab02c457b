import { headerValue, isHeader } from '../../message/head.ts';
import type { Match } from '../../message/match.ts';
import type { ListConditions, ModifierName } from '../lists/conditions.ts';
import type { Found, RequestModifiers } from '../lists/modifiers.ts';
import { createParameterTest } from '../lists/remove-parameters.ts';
import { PAGE_OR_FRAME, TYPE } from '../lists/resource-type.ts';
import { createTester } from '../regex/tester.ts';
import type { Query } from './query.ts';
import type { Rule } from './rule.ts';
import { byFileOrder, type RuleFinder } from './rule-finder.ts';

const PRIORITY = /:(-?\d+)$/;

const modifierValue = ({ list }: Rule): string => list?.modifier?.[1] ?? '';
const standInOf = (rule: Rule): string => modifierValue(rule).replace(PRIORITY, '');
const priorityOf = (rule: Rule): number => Number(PRIORITY.exec(modifierValue(rule))?.[1] ?? 0);

/** Keeps what is built from a rule's regex for as long as the rule stays decoded. */
function perRule<Value>(create: (conditions: ListConditions) => Value): (rule: Rule) => Value {
  const cache = new WeakMap<Rule, Value>();
  return (rule) => {
    const value = cache.get(rule) ?? create(rule.list ?? {});
    cache.set(rule, value);
    return value;
  };
}

const parameterTestOf = perRule(createParameterTest);

const headerTestOf = perRule(({ header: [name, regex, negated] = ['', null, false] }) => {
  const matches = regex && createTester(regex);
  return (headers: readonly string[]): boolean => {
    const values = headers.filter((line) => isHeader(line, name)).map(headerValue);
    return values.length > 0 && (matches === null || values.some(matches) !== negated);
  };
});

export class ListModifiers implements RequestModifiers {
  private readonly finder: RuleFinder;
  private readonly query: Query;
  /** The rules of the request's decision. */
  private readonly decided: readonly Rule[];
  private readonly paused: boolean;

  constructor(finder: RuleFinder, query: Query, decided: readonly Rule[], paused: boolean) {
    this.finder = finder;
    this.query = query;
    this.decided = decided;
    this.paused = paused;
  }

  standIns(): Found[] {
    return this.standInRules().map((rule) => this.found(rule, standInOf(rule)));
  }

  cleanUrl(): Found | undefined {
    const removal = this.removal();
    return removal && this.found(removal.rules[0], removal.url);
  }

  csp(): Found[] {
    return this.policies('csp');
  }

  permissions(): Found[] {
    return this.policies('permissions');
  }

  hiding(): { generic: boolean; specific: boolean } {
    const off = this.finder.matching('hide', this.query.asDocument()).map(modifierValue);
    const isOn = (kind: string): boolean => !off.includes('') && !off.includes(kind);
    return { generic: isOn('generic'), specific: isOn('specific') };
  }

  documentException(): Match | undefined {
    const rule =
      this.finder.matching('page', this.query.asDocument())[0] ?? this.finder.pageExceptions(this.navigation())[0];
    return rule && this.finder.locate(rule);
  }

  get hasHeaderRules(): boolean {
    return this.finder.hasRoot('header');
  }

  blockedByHeaders(headers: readonly string[]): Match | undefined {
    const { finder, query } = this;
    if (!this.hasHeaderRules || this.paused || query.browser.mayBePage) return undefined;
    const matching = finder.matching('header', query).filter((rule) => headerTestOf(rule)(headers));
    if (matching.length === 0) return undefined;
    const exceptions = finder.matching('url', query).filter(({ list }) => list?.exception);
    const rules = finder.withListsDecided([...matching, ...exceptions].sort(byFileOrder), query);
    const block = rules.findLast(({ list }) => !list?.exception);
    const unblocks = ({ id, section }: Rule): boolean =>
      block !== undefined && id > block.id && section.changes.some(([name, value]) => name === 'block' && !value);
    return block && !this.decided.some(unblocks) ? finder.locate(block) : undefined;
  }

  /** The rules behind the methods above, for `explain`. A `header=` rule is listed if only its header is left to test. */
  rules(isBlocked: boolean): Rule[] {
    if (isBlocked) return this.standInRules().slice(0, 1);
    const { finder, query } = this;
    const rules = this.removal()?.rules ?? [];
    if (!this.paused && !query.browser.mayBePage) rules.push(...finder.matching('header', query));
    if ((query.browser.types & PAGE_OR_FRAME) === 0) return rules;
    const policies = [...this.inForce('csp', this.navigation()), ...this.inForce('permissions', this.navigation())];
    return [...rules, ...policies, ...finder.matching('hide', query.asDocument())];
  }

  private standInRules(): Rule[] {
    const rank = (rule: Rule): number => (rule.list?.important ? 1 : 0);
    const rules = this.inForce('redirect-rule', this.query, standInOf);
    return rules.sort((a, b) => rank(b) - rank(a) || priorityOf(b) - priorityOf(a));
  }

  /** The URL without the parameters that rules remove, and the rules that removed any. */
  private removal(): { url: string; rules: Rule[] } | undefined {
    const { url } = this.query.target;
    const mark = url.indexOf('?');
    if (mark < 0 || !this.finder.hasRoot('removeparam')) return undefined;
    let parameters = url
      .slice(mark + 1)
      .split('&')
      .filter(Boolean);
    const rules = this.inForce('removeparam', this.query).filter((rule) => {
      const [count, removes] = [parameters.length, parameterTestOf(rule)];
      parameters = parameters.filter((parameter) => !removes(parameter));
      return parameters.length < count;
    });
    if (rules.length === 0) return undefined;
    return { url: url.slice(0, parameters.length === 0 ? mark : mark + 1) + parameters.join('&'), rules };
  }

  private policies(name: 'csp' | 'permissions'): Found[] {
    if (!this.finder.hasRoot(name)) return [];
    const rules = new Map(this.inForce(name, this.navigation()).map((rule) => [modifierValue(rule), rule]));
    return [...rules].map(([value, rule]) => this.found(rule, value));
  }

  /** The request as a page, unless it is known to be a frame. A service worker's navigations say neither. */
  private navigation(): Query {
    const { query } = this;
    return query.browser.types === TYPE.subdocument ? query : query.asDocument();
  }

  /** The matching rules that no exception cancels. An exception without a value cancels every value. */
  private inForce(name: Exclude<ModifierName, 'redirect'>, query: Query, keyOf = modifierValue): Rule[] {
    const rules = this.paused ? [] : this.finder.matching(name, query);
    if (rules.length === 0) return rules;
    const cancelled = new Set(rules.filter(({ list }) => list?.exception).map(keyOf));
    const cancelsAll = cancelled.has('') || this.finder.pageExceptions(query).length > 0;
    return rules.filter(
      (rule) => !rule.list?.exception && (rule.list?.important || !(cancelsAll || cancelled.has(keyOf(rule)))),
    );
  }

  private found(rule: Rule, value: string): Found {
    return { value, rule: this.finder.locate(rule) };
  }
}

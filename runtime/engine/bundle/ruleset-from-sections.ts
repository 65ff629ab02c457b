import type { Match } from '../../message/match.ts';
import type { RequestFacts } from '../../message/request-facts.ts';
import type { Target } from '../../message/target.ts';
import { ActionMerger } from '../actions/action-merger.ts';
import type { ActionSet } from '../actions/action-set.ts';
import { type Changes, describeChanges } from '../actions/changes.ts';
import { createFilterLibrary } from '../filters/library.ts';
import { decode } from '../format/decode.ts';
import { PublicSuffixes } from '../lists/public-suffixes.ts';
import { DecisionTree } from '../rules/decision-tree.ts';
import { Query } from '../rules/query.ts';
import type { Rule } from '../rules/rule.ts';
import { inFileOrder, RuleFinder } from '../rules/rule-finder.ts';
import { RuleTable } from '../rules/rule-table.ts';
import { standInFor } from '../rules/verdict.ts';
import type { ExplainedMatch, Ruleset, TagPhase } from '../ruleset.ts';
import { readFilterSection } from './filter-section.ts';
import type { BundleContents } from './read-sections.ts';
import { isPlan, isRuleDetails, isSettings, isTexts } from './validators.generated.js';

/** Needs nothing from Node, so the inspector runs it in a browser. */
export function rulesetFromSections({ manifest, sections }: BundleContents): Ruleset {
  const plan = decode('plan', sections.plan, isPlan);
  const table = new RuleTable(sections, plan, manifest.files, isRuleDetails);
  const finder = new RuleFinder(new DecisionTree(sections, plan), table);
  const suffixes = new PublicSuffixes(sections.suffixes);
  const merger = new ActionMerger();
  /** A block page asks for its rule right after the decision. */
  let latest: { target: Target; facts: RequestFacts | undefined; rules: readonly Rule[] } | undefined;

  const applyAll = (actions: ActionSet, rules: readonly Rule[]): ActionSet =>
    merger.apply(
      actions,
      rules.map(({ section }) => section.changes),
    );

  const absentTagRules = (phase: TagPhase, tags: readonly string[]): Rule[] =>
    plan.absentTags[phase]
      .flatMap((id) => table.get(id) ?? [])
      .filter((rule) => !tags.some((tag) => rule.matches(tag)));

  const explain = (rule: Rule): ExplainedMatch => ({
    ...table.locate(rule),
    actions: rule.list?.exception ? ['exception'] : describeChanges(rule.section.changes),
    testsPath: Boolean(rule.record.details?.[1] ?? rule.list?.glob ?? rule.list?.regex),
  });

  function actionsFor(target: Target, facts?: RequestFacts): ActionSet {
    const query = new Query(target, facts, suffixes);
    const rules = finder.forRequest(query);
    latest = { target, facts, rules };
    let actions = merger.none;
    let pending: Changes[] = [];
    for (const { section, list } of rules) {
      if (list?.exception) continue;
      pending.push(section.changes);
      if (section.listGroup === undefined) continue;
      actions = merger.apply(actions, pending);
      pending = [standInFor(query.browser.types, actions)];
    }
    return merger.apply(actions, pending);
  }

  function matchesFor(target: Target, facts?: RequestFacts): ExplainedMatch[] {
    const query = new Query(target, facts, suffixes);
    const idle = finder.matching('idle', query);
    return [...finder.forRequest(query), ...idle].sort(inFileOrder).map(explain);
  }

  function blockingRule(target: Target, facts?: RequestFacts): Match | undefined {
    const blockOf = (rule: Rule): unknown => rule.section.changes.find(([action]) => action === 'block')?.[1];
    const known = latest?.target === target && latest.facts === facts ? latest.rules : undefined;
    const rules = known ?? finder.forRequest(new Query(target, facts, suffixes));
    const last = rules.findLast((rule) => !rule.list?.exception && blockOf(rule) !== undefined);
    return last && blockOf(last) ? table.locate(last) : undefined;
  }

  return {
    serial: manifest.serial,
    revision: manifest.revision,
    files: manifest.files,
    settings: decode('settings section', sections.settings, isSettings),
    filters: createFilterLibrary(readFilterSection(sections.filters)),
    noActions: merger.none,
    actionsFor,
    withTag: (actions, tag) => applyAll(actions, finder.matching('tag', tag)),
    withAbsentTags: (actions, phase, tags) =>
      plan.absentTags[phase].length === 0 ? actions : applyAll(actions, absentTagRules(phase, tags)),
    matchesFor,
    matchesForTag: (tag) => finder.matching('tag', tag).map(explain),
    matchesForAbsentTags: (phase, tags) => absentTagRules(phase, tags).map(explain),
    blockingRule,
    *rules() {
      for (const rule of table.all()) yield explain(rule);
    },
    sourceOf: (index) => (sections.sources && decode('sources', sections.sources, isTexts)[index]) ?? undefined,
  };
}

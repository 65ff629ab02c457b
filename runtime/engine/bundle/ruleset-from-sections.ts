import { displayText } from '../../base/byte-string.ts';
import type { RequestFacts } from '../../message/request-facts.ts';
import type { Target } from '../../message/target.ts';
import { ActionMerger } from '../actions/action-merger.ts';
import type { ActionSet } from '../actions/action-set.ts';
import { describeChanges } from '../actions/changes.ts';
import { createFilterLibrary } from '../filters/library.ts';
import { decode } from '../format/decode.ts';
import { OPTIONAL_ROOT_NAMES } from '../format/keys.ts';
import { listContextOf } from '../lists/list-context.ts';
import { PageRuleIndex } from '../page-rules/page-rule-index.ts';
import { Decider } from '../rules/decision.ts';
import { DecisionTree } from '../rules/decision-tree.ts';
import { Query } from '../rules/query.ts';
import type { Rule } from '../rules/rule.ts';
import { RuleFinder } from '../rules/rule-finder.ts';
import { RuleTable } from '../rules/rule-table.ts';
import type { ExplainedMatch, Ruleset, TagPhase } from '../ruleset.ts';
import { readFilterSection } from './filter-section.ts';
import type { BundleContents } from './read-sections.ts';
import { readSettings } from './read-settings.ts';
import { isPageBody, isPageBucket, isPageHeader, isPlan, isRuleDetails, isTexts } from './validators.generated.js';

function describeEffect({ list, section }: Rule): readonly string[] {
  const [name, value = ''] = list?.header ? ['header', list.header[0]] : (list?.modifier ?? []);
  if (name === undefined) return list?.exception ? ['exception'] : describeChanges(section.changes);
  const option = name === 'hide' ? `${value || 'elem'}hide` : `${name}${value && '='}${displayText(value)}`;
  if (list?.exception) return ['exception', option];
  return name === 'redirect' ? [...describeChanges(section.changes), option] : [option];
}

/** Needs nothing from Node, so the inspector runs it in a browser. */
export function rulesetFromSections({ manifest, sections }: BundleContents): Ruleset {
  const plan = decode('plan', sections.plan, isPlan);
  const table = new RuleTable(sections, plan, manifest.files, isRuleDetails);
  const finder = new RuleFinder(new DecisionTree(sections, plan), table);
  const settings = readSettings(sections.settings);
  const context = listContextOf(sections, plan, settings);
  const merger = new ActionMerger();
  const decider = new Decider(finder, merger, plan.changes);

  const applyAll = (actions: ActionSet, rules: readonly Rule[]): ActionSet =>
    merger.apply(
      actions,
      rules.map(({ section }) => section.changes),
    );

  const absentTagRules = (phase: TagPhase, tags: readonly string[]): Rule[] =>
    plan.absentTags[phase]
      .flatMap((id) => table.get(id) ?? [])
      .filter((rule) => !tags.some((tag) => rule.matches(tag)));

  const explain = (rule: Rule): ExplainedMatch => {
    const { file, line, pattern } = table.locate(rule);
    const testsPath = Boolean(rule.record.details?.[1] ?? rule.list?.glob ?? rule.list?.regex);
    return { file, line, pattern, actions: describeEffect(rule), testsPath };
  };

  const decide = (target: Target, facts?: RequestFacts) => decider.decide(new Query(target, facts, context));

  return {
    serial: manifest.serial,
    revision: manifest.revision,
    files: manifest.files,
    settings,
    filters: createFilterLibrary(readFilterSection(sections.filters)),
    pageRules:
      sections['page-rules'] &&
      new PageRuleIndex(sections['page-rules'], manifest.files, context.suffixes, {
        isPageHeader,
        isPageBucket,
        isPageBody,
      }),
    noActions: merger.none,
    decide,
    actionsFor: (target, facts) => decide(target, facts).actions,
    modifiersFor: (target, facts) => decide(target, facts).modifiers,
    hasModifiers: OPTIONAL_ROOT_NAMES.some((root) => finder.hasRoot(root)),
    withTag: (actions, tag) => applyAll(actions, finder.matching('tag', tag)),
    withAbsentTags: (actions, phase, tags) =>
      plan.absentTags[phase].length === 0 ? actions : applyAll(actions, absentTagRules(phase, tags)),
    matchesFor: (target, facts) => decide(target, facts).allRules().map(explain),
    matchesForTag: (tag) => finder.matching('tag', tag).map(explain),
    matchesForAbsentTags: (phase, tags) => absentTagRules(phase, tags).map(explain),
    *rules() {
      for (const rule of table.all()) yield explain(rule);
    },
    sourceOf: (index) => (sections.sources && decode('sources', sections.sources, isTexts)[index]) ?? undefined,
  };
}

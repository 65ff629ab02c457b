import { diffArrays } from 'diff';
import { displayText } from '../../../runtime/base/byte-string.ts';
import { readFilterSection } from '../../../runtime/engine/bundle/filter-section.ts';
import { readSections } from '../../../runtime/engine/bundle/read-sections.ts';
import type { PageRuleMatch } from '../../../runtime/engine/page-rules/page-rule-index.ts';
import type { Ruleset } from '../../../runtime/engine/ruleset.ts';
import type { Settings } from '../../../runtime/engine/settings/settings.ts';
import { diffRules, type RuleChanges } from './diff-rules.ts';
import { diffUrls, type ListedUrl, type UrlChanges } from './diff-urls.ts';

interface Side {
  readonly bundle: Uint8Array;
  readonly ruleset: Ruleset;
}

export interface Difference {
  readonly rules: RuleChanges;
  /** By their headers: `FILTER: name`. */
  readonly filters: { readonly added: string[]; readonly removed: string[]; readonly changed: string[] };
  /** Lines of the config and the trust file. One that moved is both removed and added. */
  readonly settings: { readonly added: string[]; readonly removed: string[] };
  /** One entry for each host of a rule. Absent if neither side has page rules. */
  readonly pageRules?: { readonly added: PageRuleMatch[]; readonly removed: PageRuleMatch[] };
  readonly urls?: UrlChanges;
}

/** These only say where the rules come from. What is in those files is compared by itself. */
const FILE_DIRECTIVES = ['actionsfile', 'filterfile', 'blocklist', 'allowlist', 'confdir'];
const TRUST_SIGNS = { allow: '~', referrer: '+', deny: '' };
/** Finding the shortest difference is quadratic. Past this many edits, all lines count as replaced. */
const MAX_SETTING_EDITS = 2000;

export function diffBundles(before: Side, after: Side, urls?: readonly ListedUrl[]): Difference {
  return {
    rules: diffRules(before.ruleset.rules(), after.ruleset.rules()),
    filters: diffFilters(filtersOf(before), filtersOf(after)),
    settings: diffLines(linesOf(before.ruleset.settings), linesOf(after.ruleset.settings)),
    pageRules: diffPageRules(before.ruleset, after.ruleset),
    urls: urls && diffUrls(before.ruleset, after.ruleset, urls),
  };
}

function diffPageRules(before: Ruleset, after: Ruleset): Difference['pageRules'] {
  if (!before.pageRules && !after.pageRules) return undefined;
  const [was, is] = [before, after].map(
    ({ pageRules }) => new Map(pageRules?.all().map((rule) => [rule.pattern, rule])),
  );
  return {
    added: [...is.values()].filter(({ pattern }) => !was.has(pattern)),
    removed: [...was.values()].filter(({ pattern }) => !is.has(pattern)),
  };
}

/** What each filter does, by its header. */
function filtersOf({ bundle }: Side): Map<string, string> {
  const { filters } = readFilterSection(readSections(bundle).sections.filters);
  return new Map(
    filters.map(({ kind, name, jobs, command }) => [
      `${kind.toUpperCase()}: ${displayText(name)}`,
      JSON.stringify([jobs, command]),
    ]),
  );
}

function diffFilters(before: Map<string, string>, after: Map<string, string>): Difference['filters'] {
  return {
    added: [...after.keys()].filter((header) => !before.has(header)),
    removed: [...before.keys()].filter((header) => !after.has(header)),
    changed: [...after.keys()].filter((header) => before.has(header) && before.get(header) !== after.get(header)),
  };
}

function linesOf({ written, trust = [] }: Settings): string[] {
  const directives = written.filter(({ name }) => !FILE_DIRECTIVES.includes(name));
  return [
    ...directives.map(({ name, value }) => `${name} ${value}`),
    ...trust.map(({ kind, text }) => `trust: ${TRUST_SIGNS[kind]}${text}`),
  ].map(displayText);
}

function diffLines(before: string[], after: string[]): Difference['settings'] {
  const parts = diffArrays(before, after, { maxEditLength: MAX_SETTING_EDITS });
  if (!parts) return { added: after, removed: before };
  return {
    added: parts.flatMap(({ added, value }) => (added ? value : [])),
    removed: parts.flatMap(({ removed, value }) => (removed ? value : [])),
  };
}

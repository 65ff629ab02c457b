import type { Section } from '../../grammar/actions/ast.ts';
import type { HostRule, ListedName, NetworkRule, PatternRule } from '../../grammar/lists/ast.ts';
import type { TagPattern, UrlPattern } from '../../grammar/patterns/ast.ts';
import type { Changes } from '../../runtime/engine/actions/changes.ts';
import type { FilterSection } from '../../runtime/engine/filters/program.ts';
import type { ListConditions } from '../../runtime/engine/lists/conditions.ts';
import type { UrlPatternProgram } from '../../runtime/engine/patterns/url-matcher.ts';
import type { RegexProgram } from '../../runtime/engine/regex/program.ts';
import type { Settings } from '../../runtime/engine/settings/settings.ts';
import type { FileOfKind, Project } from '../load/load-project.ts';
import type { PageRule } from './page-rules/page-rule.ts';

/** What the files mean: aliases resolved, regexes lowered, and all of it validated. Lint and emit read it. */
export interface Model {
  readonly project: Project;
  readonly settings: Settings;
  /** In the order in which they apply. */
  readonly sections: readonly ModelSection[];
  readonly filters: FilterSection;
}

export type ModelSection = ActionsSection | ListSection;

export interface ActionsSection {
  readonly kind: 'actions';
  readonly file: FileOfKind<'actions'>;
  readonly node: Section;
  readonly changes: Changes;
  readonly rules: readonly (UrlRule | TagRule)[];
}

/** A whole block list. */
export interface ListSection {
  readonly kind: 'list';
  readonly file: FileOfKind<'list'>;
  readonly changes: Changes;
  readonly rules: ListRules;
  readonly pageRules?: readonly PageRule[];
  /** How many lines are not carried out, by what they ask for. */
  readonly skipped: ReadonlyMap<string, number>;
}

/** The rules of one list, in order. Most are made anew each time that they are read. */
export interface ListRules extends Iterable<ListRule> {
  readonly length: number;
  /** `index` must be below `length`. */
  at(index: number): ListRule;
  /** The conditions of those rules that have any. */
  conditions(): Iterable<ListConditions>;
  /** With each rule replaced by what `change` gives, or left out. It is this very list if no rule changes. */
  changedBy(change: (rule: ListRule) => ListRule | undefined): ListRules;
}

export const ruleAt = (section: ModelSection, index: number): ModelRule =>
  section.kind === 'list' ? section.rules.at(index) : section.rules[index];

export type ModelRule = UrlRule | TagRule | ListRule;

/** In lower case. Whatever a regex matches holds at least one literal of each list. */
export type Literals = readonly (readonly string[])[];

export interface UrlRule {
  readonly kind: 'url';
  readonly node: UrlPattern;
  readonly program: UrlPatternProgram;
  readonly hostLiterals: Literals | undefined;
  readonly pathLiterals: Literals | undefined;
}

export interface TagRule {
  readonly kind: 'tag';
  readonly node: TagPattern;
  readonly program: RegexProgram;
  readonly literals: Literals;
}

export interface ListRule {
  readonly kind: 'list';
  readonly node: ListedName | NetworkRule | HostRule | PatternRule;
  /** The host that the rule is tied to, if it names a whole one. */
  readonly domain: string | undefined;
  readonly subdomains: boolean;
  readonly conditions?: ListConditions;
  readonly regexLiterals?: Literals;
}

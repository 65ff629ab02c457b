import type { Match } from '../message/match.ts';
import type { RequestFacts } from '../message/request-facts.ts';
import type { Target } from '../message/target.ts';
import type { ActionSet } from './actions/action-set.ts';
import type { FilterLibrary } from './filters/library.ts';
import type { RuleFile } from './format/format.ts';
import type { RequestModifiers } from './lists/modifiers.ts';
import type { PageRuleIndex } from './page-rules/page-rule-index.ts';
import type { RequestDecision } from './rules/decision.ts';
import type { Settings } from './settings/settings.ts';

export type { RequestDecision };

export interface ExplainedMatch extends Match {
  /** What its section does, in the notation of an actions file: `+block{Banner.}`, `-filter`. Or `exception`, or a list option. */
  readonly actions: readonly string[];
  /** The pattern tests the path, which for an https URL is only seen under HTTPS inspection. */
  readonly testsPath: boolean;
}

export type TagPhase = 'request' | 'response';

/** A loaded bundle, as the proxy and the commands use it. Immutable, and free of I/O. */
export interface Ruleset {
  readonly serial: number;
  readonly revision: string | undefined;
  readonly files: readonly RuleFile[];
  readonly settings: Settings;
  readonly filters: FilterLibrary;
  /** Absent if no list has a page rule. */
  readonly pageRules: PageRuleIndex | undefined;
  /** Everything off. */
  readonly noActions: ActionSet;

  /** Merges every matching URL, `CLIENT-TAG:` and list rule, in file order. */
  decide(target: Target, facts?: RequestFacts): RequestDecision;
  /** Short for the decision's `actions`. */
  actionsFor(target: Target, facts?: RequestFacts): ActionSet;
  /** Short for the decision's `modifiers`. */
  modifiersFor(target: Target, facts?: RequestFacts): RequestModifiers;
  /** Whether any list rule has an option such as `redirect`, `removeparam`, `csp`, `header` or `generichide`. */
  readonly hasModifiers: boolean;
  /** Applies the `TAG:` sections that a new tag matches. */
  withTag(actions: ActionSet, tag: string): ActionSet;
  /** Applies the `NO-REQUEST-TAG:` or `NO-RESPONSE-TAG:` sections that match none of `tags`. */
  withAbsentTags(actions: ActionSet, phase: TagPhase, tags: readonly string[]): ActionSet;

  /** The rules behind `decide`, `withTag` and `withAbsentTags`, in the order in which they apply. */
  matchesFor(target: Target, facts?: RequestFacts): ExplainedMatch[];
  matchesForTag(tag: string): ExplainedMatch[];
  matchesForAbsentTags(phase: TagPhase, tags: readonly string[]): ExplainedMatch[];
  /** Every rule, in order. */
  rules(): Iterable<ExplainedMatch>;

  /** The text of `files[index]`, as a byte string, if the bundle was compiled with its sources. */
  sourceOf(index: number): string | undefined;
}

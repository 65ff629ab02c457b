import { displayText, toByteString } from '../../../runtime/base/byte-string.ts';
import { ACTION_NAMES, ACTIONS, type ActionName, type Actions } from '../../../runtime/engine/actions/table.ts';
import type { ExplainedMatch, Ruleset } from '../../../runtime/engine/ruleset.ts';
import { parseTarget, type Target } from '../../../runtime/message/target.ts';
import { describeAction } from '../../../runtime/pipeline/exchange/describe-actions.ts';
import { decidingRule, describeRule } from '../report/deciding-rule.ts';

export interface ActionChange {
  readonly action: ActionName;
  /** In the notation of an actions file: `+block{Banner.}`, `-block`. */
  readonly before: string;
  readonly after: string;
  /** The rules that make the difference. Those on the `old` side no longer apply to the URL. */
  readonly rules: readonly (ExplainedMatch & { readonly side: 'old' | 'new' })[];
}

export interface UrlChange {
  readonly url: string;
  readonly changes: readonly ActionChange[];
}

export interface UrlChanges {
  readonly compared: number;
  readonly unreadable: readonly string[];
  readonly changed: readonly UrlChange[];
}

export function diffUrls(before: Ruleset, after: Ruleset, urls: readonly string[]): UrlChanges {
  const unreadable: string[] = [];
  const changed: UrlChange[] = [];
  for (const url of urls) {
    const target = parseTarget(toByteString(url));
    const changes = target ? changesFor(before, after, target) : [];
    if (!target) unreadable.push(url);
    if (changes.length > 0) changed.push({ url, changes });
  }
  return { compared: urls.length - unreadable.length, unreadable, changed };
}

function changesFor(before: Ruleset, after: Ruleset, target: Target): ActionChange[] {
  const [was, is] = [before.actionsFor(target).on, after.actionsFor(target).on];
  const differing = ACTION_NAMES.filter((name) => JSON.stringify(was[name]) !== JSON.stringify(is[name]));
  if (differing.length === 0) return [];
  const [oldMatches, newMatches] = [before.matchesFor(target), after.matchesFor(target)];
  return differing.map((action) => ({
    action,
    before: stateOf(action, was),
    after: stateOf(action, is),
    rules: responsibleRules(action, oldMatches, newMatches),
  }));
}

function stateOf(action: ActionName, actions: Actions): string {
  return displayText(describeAction(action, actions).join(' ')) || `-${action}`;
}

/** The rules about this action that match on one side only. Where both sides have the same ones, their order changed. */
function responsibleRules(
  action: ActionName,
  oldMatches: readonly ExplainedMatch[],
  newMatches: readonly ExplainedMatch[],
): ActionChange['rules'] {
  const relevant = (matches: readonly ExplainedMatch[]): ExplainedMatch[] => {
    const all = matches.filter((match) => decidingRule([match], action));
    return ACTIONS[action].kind === 'multi' ? all : all.slice(-1);
  };
  const absentFrom = (others: readonly ExplainedMatch[]) => {
    const present = new Set(others.map(describeRule));
    return (rule: ExplainedMatch) => !present.has(describeRule(rule));
  };
  const fresh = relevant(newMatches).filter(absentFrom(oldMatches));
  const gone = relevant(oldMatches).filter(absentFrom(newMatches));
  const deciding = fresh.length + gone.length > 0 ? fresh : relevant(newMatches).slice(-1);
  return [
    ...gone.map((rule) => ({ ...rule, side: 'old' as const })),
    ...deciding.map((rule) => ({ ...rule, side: 'new' as const })),
  ];
}

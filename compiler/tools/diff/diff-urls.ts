import { displayText } from '../../../runtime/base/byte-string.ts';
import { ACTION_NAMES, ACTIONS, type ActionName, type Actions } from '../../../runtime/engine/actions/table.ts';
import { actionSetFor, type DecisionInput, explain, readUrl } from '../../../runtime/engine/decide.ts';
import { RESOURCE_TYPES, type RequestContext, withContext } from '../../../runtime/engine/request-context.ts';
import type { ExplainedMatch, Ruleset } from '../../../runtime/engine/ruleset.ts';
import type { Target } from '../../../runtime/message/target.ts';
import { describeAction } from '../../../runtime/pipeline/exchange/describe-actions.ts';
import { decidingRule, describeRule } from '../report/deciding-rule.ts';
import { withoutListName } from './list-reasons.ts';

export interface ActionChange {
  readonly action: ActionName;
  /** In the notation of an actions file: `+block{Banner.}`, `-block`. */
  readonly before: string;
  readonly after: string;
  /** The rules that make the difference. Those on the `old` side no longer apply to the URL. */
  readonly rules: readonly (ExplainedMatch & { readonly side: 'old' | 'new' })[];
}

export interface ListedUrl extends RequestContext {
  readonly url: string;
}

export interface UrlChange extends ListedUrl {
  readonly changes: readonly ActionChange[];
}

export interface UrlChanges {
  readonly compared: number;
  readonly unreadable: readonly string[];
  readonly changed: readonly UrlChange[];
  /** URLs that lack a page or a type, and are decided differently only with one. Absent if there are none. */
  readonly dependOnContext?: readonly string[];
}

const THIRD_PARTY_PAGE = 'http://third-party.invalid/';

export function diffUrls(before: Ruleset, after: Ruleset, urls: readonly ListedUrl[]): UrlChanges {
  const unreadable: string[] = [];
  const changed: UrlChange[] = [];
  const dependOnContext: string[] = [];
  const hasLists = [...before.files, ...after.files].some(({ kind }) => kind === 'list');
  for (const listed of urls) {
    const request = readRequest(listed);
    const changes = request ? changesFor(before, after, request.target, request.input) : [];
    if (!request) unreadable.push(listed.url);
    else if (changes.length > 0) changed.push({ ...listed, changes });
    else if (hasLists && differsInSomeContext(before, after, request.target, listed)) dependOnContext.push(listed.url);
  }
  const compared = urls.length - unreadable.length;
  return { compared, unreadable, changed, ...(dependOnContext.length > 0 && { dependOnContext }) };
}

function readRequest(listed: ListedUrl): { target: Target; input: DecisionInput } | undefined {
  try {
    return { target: readUrl(listed.url), input: withContext({}, listed) };
  } catch {
    return undefined;
  }
}

/** Tries each type and both parties, where the list of URLs leaves them open. */
function differsInSomeContext(before: Ruleset, after: Ruleset, target: Target, given: RequestContext): boolean {
  const pages = given.page ? [given.page] : [THIRD_PARTY_PAGE, `${target.scheme}://${target.authority}/`];
  const blocks = (rules: Ruleset, facts: DecisionInput): boolean =>
    rules.actionsFor(target, facts).on.block !== undefined;
  return pages.some((page) =>
    (given.type ? [given.type] : RESOURCE_TYPES).some((type) => {
      const facts = withContext({}, { page, type });
      return blocks(before, facts) !== blocks(after, facts);
    }),
  );
}

function changesFor(before: Ruleset, after: Ruleset, target: Target, input: DecisionInput): ActionChange[] {
  const [was, is] = [before, after].map((ruleset) => actionSetFor(ruleset, target, input).on);
  const comparable = (name: ActionName, on: Actions) =>
    name === 'block' ? withoutListName(stateOf(name, on)) : JSON.stringify(on[name]);
  const differing = ACTION_NAMES.filter(
    (name) => was[name] !== is[name] && comparable(name, was) !== comparable(name, is),
  );
  if (differing.length === 0) return [];
  const [oldMatches, newMatches] = [before, after].map((ruleset) => explain(ruleset, target, input).matches);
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

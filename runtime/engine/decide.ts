// Answers "what applies to this URL?" without a proxy, for the library's `decide` and for `privet explain`.

import { displayText, toByteString } from '../base/byte-string.ts';
import type { RequestFacts } from '../message/request-facts.ts';
import { isNormal, parseTarget, type Target } from '../message/target.ts';
import type { ActionSet } from './actions/action-set.ts';
import type { Actions } from './actions/table.ts';
import type { ExplainedMatch, Ruleset } from './ruleset.ts';
import { runRequestTaggers } from './tagging.ts';

/** As in Privoxy's show-url-info, tag patterns apply only where `headers` or `tags` are given. */
export interface DecisionInput extends RequestFacts {
  readonly tags?: readonly string[];
}

export interface Explanation {
  readonly actions: Actions;
  readonly matches: readonly ExplainedMatch[];
  /** Those given, after those that the taggers made. */
  readonly tags: readonly string[];
}

const USUAL = /^[!-~]*$/;

/** Reads a URL that a person or a program gave as text. */
export function readUrl(url: string): Target {
  const parsed = parseTarget(url);
  const target = (parsed && isNormal(parsed)) || USUAL.test(url) ? parsed : readUnusual(url);
  if (target) return target;
  throw new TypeError(`cannot read ${JSON.stringify(url.slice(0, 200))} as an http or https URL`);
}

/** People leave out the scheme, and Privoxy's show-url-info then assumes http. */
export function withScheme(url: string): string {
  return /^[^\s/:]+(?::\d+)?(?:\/|$)/.test(url) ? `http://${url}` : url;
}

/** A browser sends a Unicode host as punycode. The rest stays the bytes that it is. */
function readUnusual(url: string): Target | undefined {
  if (/[\0-\x1f\x7f]/.test(url)) return undefined;
  const host = parseTarget(url)?.host;
  if (host === undefined || USUAL.test(host)) return parseTarget(toByteString(url));
  if (!URL.canParse(`http://${host}`)) return undefined;
  return parseTarget(toByteString(url.replace(host, () => new URL(`http://${host}`).hostname)));
}

export function decide(ruleset: Ruleset, target: Target, input?: DecisionInput): Actions {
  return shownActions(actionSetFor(ruleset, target, input));
}

/** The same as `decide`, with parameters as byte strings. */
export function actionSetFor(ruleset: Ruleset, target: Target, input?: DecisionInput): ActionSet {
  const actions = ruleset.actionsFor(target, input);
  if (!input || !usesTags(input)) return actions;
  const mayHaveTags = input.tags !== undefined || actions.on['client-header-tagger'] !== undefined;
  return mayHaveTags
    ? withTags(ruleset, actions, target, input).actions
    : ruleset.withAbsentTags(actions, 'request', []);
}

export function explain(ruleset: Ruleset, target: Target, input: DecisionInput = {}): Explanation {
  const actions = ruleset.actionsFor(target, input);
  const matches = ruleset.matchesFor(target, input);
  if (!usesTags(input)) return { actions: shownActions(actions), matches, tags: [] };
  const tagged = withTags(ruleset, actions, target, input);
  const byTags = tagged.tags.flatMap((tag) => ruleset.matchesForTag(tag));
  return {
    actions: shownActions(tagged.actions),
    matches: [...matches, ...byTags, ...ruleset.matchesForAbsentTags('request', tagged.tags)],
    tags: tagged.tags.map(displayText),
  };
}

const usesTags = (input: DecisionInput): boolean => (input.findHeader ?? input.headers ?? input.tags) !== undefined;

function withTags(
  ruleset: Ruleset,
  start: ActionSet,
  target: Target,
  { headers, method, tags: given = [] }: DecisionInput,
): { actions: ActionSet; tags: string[] } {
  const made = headers ? runRequestTaggers(ruleset, start, target, headers, method) : { actions: start, tags: [] };
  let { actions } = made;
  const tags = [...made.tags];
  for (const tag of given) {
    if (tags.includes(tag) || actions.on['suppress-tag']?.includes(tag)) continue;
    tags.push(tag);
    actions = ruleset.withTag(actions, tag);
  }
  return { actions: ruleset.withAbsentTags(actions, 'request', tags), tags };
}

const shown = new WeakMap<ActionSet, Actions>();

/** Decoded for people, and frozen, because every caller with the same result gets the same object. */
function shownActions(set: ActionSet): Actions {
  const known = shown.get(set);
  if (known) return known;
  const entries = Object.entries(set.on).map(([name, value]) => {
    if (value === true) return [name, value];
    return [name, typeof value === 'string' ? displayText(value) : Object.freeze(value.map(displayText))];
  });
  const actions: Actions = Object.freeze(Object.fromEntries(entries));
  shown.set(set, actions);
  return actions;
}

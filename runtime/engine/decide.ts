// Answers "what applies to this URL?" without a proxy, for the library's `decide` and for `privet explain`.

import { displayText, toByteString } from '../base/byte-string.ts';
import { isHeader } from '../message/head.ts';
import type { Match } from '../message/match.ts';
import type { RequestFacts } from '../message/request-facts.ts';
import { parseTarget, parseTunnelTarget, type Target } from '../message/target.ts';
import type { ActionSet } from './actions/action-set.ts';
import type { Actions } from './actions/table.ts';
import type { ExplainedMatch, Ruleset } from './ruleset.ts';
import { runRequestTaggers } from './tagging.ts';

/** As in Privoxy's show-url-info, tag patterns apply only where `headers` or `tags` are given. */
export interface Question extends RequestFacts {
  readonly tags?: readonly string[];
}

export interface Explanation {
  readonly actions: Actions;
  readonly matches: readonly ExplainedMatch[];
  /** Those given, after those that the taggers made. */
  readonly tags: readonly string[];
}

/** What `explain --json` prints for a URL. */
export interface UrlExplanation {
  readonly url: string;
  readonly actions: Actions;
  /** The rules that match, in the order in which they apply. */
  readonly matches: readonly Match[];
  /** Absent if there are none. */
  readonly tags?: readonly string[];
  /** For an https URL under rules with block lists: what happens to its CONNECT. */
  readonly connect?: ConnectExplanation;
}

export interface ConnectExplanation {
  /** The config's `connect-policy`. An `inspected` host is judged request by request instead. */
  readonly policy: 'dns' | 'cautious' | 'inspected';
  readonly blocked: boolean;
  readonly matches: readonly Match[];
}

const USUAL = /^[!-~]*$/;

/** Reads a URL that a person or a program gave as text. */
export function readUrl(url: string): Target {
  const target = USUAL.test(url) ? parseTarget(url) : readUnusual(url);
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

export function decide(ruleset: Ruleset, target: Target, question?: Question): Actions {
  return shownActions(actionSetFor(ruleset, target, question));
}

/** The same as `decide`, with parameters as byte strings. */
export function actionSetFor(ruleset: Ruleset, target: Target, question?: Question): ActionSet {
  const actions = ruleset.actionsFor(target, question);
  return question && usesTags(question) ? withTags(ruleset, actions, target, question).actions : actions;
}

export function explain(ruleset: Ruleset, target: Target, question: Question = {}): Explanation {
  const actions = ruleset.actionsFor(target, question);
  const matches = ruleset.matchesFor(target, question);
  if (!usesTags(question)) return { actions: shownActions(actions), matches, tags: [] };
  const tagged = withTags(ruleset, actions, target, question);
  const byTags = tagged.tags.flatMap((tag) => ruleset.matchesForTag(tag));
  return {
    actions: shownActions(tagged.actions),
    matches: [...matches, ...byTags, ...ruleset.matchesForAbsentTags('request', tagged.tags)],
    tags: tagged.tags.map(displayText),
  };
}

export const authorityOf = ({ host, port }: Target): string => `${host.includes(':') ? `[${host}]` : host}:${port}`;

/** The decision on an https URL's CONNECT, which has no path, and of a browser's headers only User-Agent. */
export function explainTunnel(ruleset: Ruleset, target: Target, question: Question): Explanation | undefined {
  const tunnel = target.scheme === 'https' ? parseTunnelTarget(authorityOf(target)) : undefined;
  const headers = question.headers?.filter((line) => isHeader(line, 'user-agent'));
  return tunnel && explain(ruleset, tunnel, { ...question, headers, method: 'CONNECT' });
}

/** Absent without block lists, which are all that the policy concerns. */
export function connectPolicyOf(ruleset: Ruleset, tunnel: Explanation): ConnectExplanation['policy'] | undefined {
  if (!ruleset.files.some(({ kind }) => kind === 'list')) return undefined;
  if (tunnel.actions['https-inspection']) return 'inspected';
  return ruleset.settings.connectPolicy === 'dns' ? 'dns' : 'cautious';
}

const placesOf = ({ matches }: Explanation): Match[] =>
  matches.map(({ file, line, pattern }) => ({ file, line, pattern }));

export function explainUrl(ruleset: Ruleset, url: string, question: Question = {}): UrlExplanation {
  const target = readUrl(withScheme(url));
  const whole = explain(ruleset, target, question);
  const shown = {
    url,
    actions: whole.actions,
    matches: placesOf(whole),
    ...(whole.tags.length > 0 && { tags: whole.tags }),
  };
  const tunnel = explainTunnel(ruleset, target, question);
  const policy = tunnel && connectPolicyOf(ruleset, tunnel);
  if (!tunnel || !policy) return shown;
  const blocked = policy !== 'inspected' && tunnel.actions.block !== undefined;
  return { ...shown, connect: { policy, blocked, matches: placesOf(tunnel) } };
}

const usesTags = ({ headers, tags }: Question): boolean => headers !== undefined || tags !== undefined;

function withTags(
  ruleset: Ruleset,
  start: ActionSet,
  target: Target,
  { headers, method, tags: given = [] }: Question,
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

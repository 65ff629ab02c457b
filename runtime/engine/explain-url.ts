import { findHeader, isHeader } from '../message/head.ts';
import type { Match } from '../message/match.ts';
import { parseTunnelTarget, type Target } from '../message/target.ts';
import type { Actions } from './actions/table.ts';
import { type DecisionInput, type Explanation, explain, readUrl, withScheme } from './decide.ts';
import type { PageRuleMatch } from './page-rules/page-rule-index.ts';
import { hostName } from './patterns/host-matcher.ts';
import { withContext } from './request-context.ts';
import type { Ruleset } from './ruleset.ts';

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
  /** The page rules and their exceptions that name this host, if the URL is opened as a page. Absent if there are none. */
  readonly pageRules?: readonly PageRuleMatch[];
}

export interface ConnectExplanation {
  /** The config's `connect-policy`. An `inspected` host is judged request by request instead. */
  readonly policy: 'dns' | 'cautious' | 'inspected';
  readonly blocked: boolean;
  readonly matches: readonly Match[];
}

export interface PageExplanation {
  readonly matches: readonly PageRuleMatch[];
  /** Whether the hiding rules that name no host apply too. */
  readonly genericHiding: boolean;
}

export const authorityOf = ({ host, port }: Target): string => `${host.includes(':') ? `[${host}]` : host}:${port}`;

/** The decision on an https URL's CONNECT, which has no path, and of a browser's headers only User-Agent. */
export function explainTunnel(ruleset: Ruleset, target: Target, input: DecisionInput): Explanation | undefined {
  const tunnel = target.scheme === 'https' ? parseTunnelTarget(authorityOf(target)) : undefined;
  const headers = input.headers?.filter((line) => isHeader(line, 'user-agent'));
  return tunnel && explain(ruleset, tunnel, { ...input, headers, method: 'CONNECT' });
}

/** Absent without block lists, which are all that the policy concerns. */
export function connectPolicyOf(ruleset: Ruleset, tunnel: Explanation): ConnectExplanation['policy'] | undefined {
  if (!ruleset.files.some(({ kind }) => kind === 'list')) return undefined;
  if (tunnel.actions['https-inspection']) return 'inspected';
  return ruleset.settings.connectPolicy === 'dns' ? 'dns' : 'cautious';
}

/** What page rules do to the URL as a page or a frame. Absent if there are none, or if the request is of another type. */
export function explainPage(
  ruleset: Ruleset,
  target: Target,
  input: DecisionInput,
  actions: Actions,
): PageExplanation | undefined {
  const destination = findHeader(input.headers ?? [], 'sec-fetch-dest');
  if (!ruleset.pageRules || !/^(?:document|i?frame)$/i.test(destination ?? 'document')) return undefined;
  const modifiers = ruleset.modifiersFor(target, destination ? input : withContext(input, { type: 'document' }));
  if (actions['ignore-page-rules'] || actions['pause-blocking'] || modifiers.documentException())
    return { matches: [], genericHiding: false };
  const hiding = modifiers.hiding();
  return {
    matches: ruleset.pageRules.matchesFor({ host: hostName(target.host), ...hiding }),
    genericHiding: hiding.generic,
  };
}

const placesOf = ({ matches }: Explanation): Match[] =>
  matches.map(({ file, line, pattern }) => ({ file, line, pattern }));

export function explainUrl(ruleset: Ruleset, url: string, input: DecisionInput = {}): UrlExplanation {
  const target = readUrl(withScheme(url));
  const whole = explain(ruleset, target, input);
  const pageRules = explainPage(ruleset, target, input, whole.actions)?.matches ?? [];
  const shown = {
    url,
    actions: whole.actions,
    matches: placesOf(whole),
    ...(whole.tags.length > 0 && { tags: whole.tags }),
    ...(pageRules.length > 0 && { pageRules }),
  };
  const tunnel = explainTunnel(ruleset, target, input);
  const policy = tunnel && connectPolicyOf(ruleset, tunnel);
  if (!tunnel || !policy) return shown;
  const blocked = policy !== 'inspected' && tunnel.actions.block !== undefined;
  return { ...shown, connect: { policy, blocked, matches: placesOf(tunnel) } };
}

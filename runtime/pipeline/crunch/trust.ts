import { lowerAscii } from '../../base/byte-string.ts';
import { hideCredentials } from '../../base/secrets.ts';
import { createUrlMatcher } from '../../engine/patterns/url-matcher.ts';
import type { TrustRule } from '../../engine/settings/settings.ts';
import { findHeader } from '../../message/head.ts';
import { encodeUnsafe } from '../../message/percent-encoding.ts';
import { parseTarget, type Target } from '../../message/target.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { untrustedResponse } from '../responses/blocks.ts';
import type { LocalResponse } from '../responses/local-response.ts';

/** A referrer is truncated to this length when it is stored with a learnt site. */
const MAX_REFERRER_LENGTH = 256;
// What is learnt may be written to the trust file, so it must contain no character that is special in a pattern.
const PLAIN_NAME = /^(?=.{1,253}$)[\w-]+(?:\.[\w-]+)*$/;
const PLAIN_ADDRESS = /^[0-9a-f:.]{2,45}$/;
const HOME_FOLDER = /^\/~[^/]*\//;
const PLAIN_HOME_FOLDER = /^\/~[\w.-]{0,64}\/$/;

interface TrustMatcher {
  readonly kind: TrustRule['kind'];
  readonly matches: (target: Target) => boolean;
}

const matchersByList = new WeakMap<readonly TrustRule[], readonly TrustMatcher[]>();

/** Refuses a request unless its site is in the trust file, or it comes from a trusted referrer. */
export function checkTrust(exchange: Exchange): LocalResponse | undefined {
  const rules = exchange.environment.ruleset.settings.trust;
  return rules === undefined || isTrusted(exchange, matchersOf(rules)) ? undefined : untrustedResponse(exchange, rules);
}

function isTrusted({ environment: { state }, target, request }: Exchange, matchers: readonly TrustMatcher[]): boolean {
  const rule = matchers.findLast(({ matches }) => matches(target));
  if (rule) return rule.kind !== 'deny';
  const sites = sitesOf(target);
  if (sites.some((site) => state.trusts(site))) return true;

  const referrer = parseTarget(findHeader(request.headers, 'referer') ?? '');
  if (!referrer || !matchers.some(({ kind, matches }) => kind === 'referrer' && matches(referrer))) return false;
  const site = siteToLearn(target);
  const note = encodeUnsafe(hideCredentials(referrer.url)).slice(0, MAX_REFERRER_LENGTH);
  if (site !== undefined) state.change({ kind: 'trust', site, referrer: note });
  return true;
}

function matchersOf(rules: readonly TrustRule[]): readonly TrustMatcher[] {
  let matchers = matchersByList.get(rules);
  if (!matchers) {
    matchers = rules.map(({ kind, pattern }) => ({ kind, matches: createUrlMatcher(pattern) }));
    matchersByList.set(rules, matchers);
  }
  return matchers;
}

/** A host as a pattern names it, unless it has characters that a pattern would take for wildcards. */
function hostPattern(target: Target): string | undefined {
  const host = lowerAscii(target.host).replace(/\.$/, '');
  if (PLAIN_NAME.test(host)) return host;
  return host.includes(':') && PLAIN_ADDRESS.test(host) ? `<${host}>` : undefined;
}

/** The learnt sites that would cover a URL. One without a port covers all ports. */
function sitesOf(target: Target): string[] {
  const host = hostPattern(target);
  if (host === undefined) return [];
  const servers = [host, `${host}:${target.port}`];
  const folder = HOME_FOLDER.exec(target.path)?.[0];
  return folder === undefined ? servers : [...servers, ...servers.map((server) => server + folder)];
}

/** Users' home folders on one server are sites of their own. */
function siteToLearn(target: Target): string | undefined {
  const host = hostPattern(target);
  const folder = HOME_FOLDER.exec(target.path)?.[0] ?? '';
  if (host === undefined || (folder !== '' && !PLAIN_HOME_FOLDER.test(folder))) return undefined;
  return `${host}${/:\d+$/.test(target.authority) ? `:${target.port}` : ''}${folder}`;
}

import { lowerAscii } from '../../../runtime/base/byte-string.ts';
import { SILENT_LOG } from '../../../runtime/base/logger.ts';
import type { ExplainedMatch, Ruleset } from '../../../runtime/engine/ruleset.ts';
import { findHeader, isHeader } from '../../../runtime/message/head.ts';
import { normalizeHeaderLines } from '../../../runtime/message/header-lines.ts';
import type { Target } from '../../../runtime/message/target.ts';
import { beginExchange } from '../../../runtime/pipeline/begin.ts';
import { redirectLocation } from '../../../runtime/pipeline/crunch/redirects.ts';
import type { Exchange } from '../../../runtime/pipeline/exchange/exchange.ts';
import { ProxyState } from '../../../runtime/pipeline/exchange/proxy-state.ts';
import { editRequestHead } from '../../../runtime/pipeline/headers/request-head.ts';
import { tagRequestHead } from '../../../runtime/pipeline/tags.ts';
import { KeepAlive } from '../../../runtime/transport/http1/keep-alive.ts';
import { decidingRule } from '../report/deciding-rule.ts';
import { failure, quoteWhole } from './failures.ts';
import { NO_CHANGE, REMOVAL, SOME_CHANGE, type TestFailure } from './rule-test.ts';

/** Privoxy's own tests look for this name. */
const USER_AGENT = 'User-Agent: Privoxy-Regression-Test (privet test)';
/** Fixed, so that a test of an action that shifts a date at random has one outcome. */
const RANDOM = 0.5;

export function testRedirect(
  ruleset: Ruleset,
  target: Target,
  headers: readonly string[],
  expected: string,
): TestFailure | undefined {
  const exchange = editedRequest(ruleset, target, headers);
  if (!exchange) return failure('the proxy refuses the request');
  const { on } = exchange.actions;
  const rules = (...actions: string[]) => actions.map((action) => decidingRule(matchesOf(exchange), action));
  if (on.block !== undefined) return failure('it is blocked, which comes before any redirect', rules('block'));
  const location = redirectLocation(exchange, on);
  if ((location ?? NO_CHANGE) === expected) return undefined;
  const outcome = location === undefined ? 'it is not redirected' : `it is redirected to ${quoteWhole(location)}`;
  return failure(`${outcome}; expected ${quoteWhole(expected)}`, rules('redirect', 'fast-redirects'));
}

export function testHeader(
  ruleset: Ruleset,
  target: Target,
  headers: readonly string[],
  { header, tag, expected }: { header: string; tag?: string; expected: string },
): TestFailure | undefined {
  const control = tag === undefined ? [] : [`X-Privoxy-Control: ${tag}`];
  const exchange = editedRequest(ruleset, target, [...control, ...headers, header]);
  if (!exchange) return failure('the proxy refuses the request');
  const isRelative = [NO_CHANGE, SOME_CHANGE, REMOVAL].includes(expected);
  const found = exchange.request.headers.filter((line) => isHeader(line, nameOf(isRelative ? header : expected)));
  if (meets(found, header, expected)) return undefined;
  const outcome = found.length === 0 ? 'no such header is sent' : `${found.map(quoteWhole).join(' and ')} is sent`;
  return failure(`${outcome}; expected ${quoteWhole(expected)}`, matchesOf(exchange));
}

function meets(found: readonly string[], sent: string, expected: string): boolean {
  if (expected === NO_CHANGE) return found.includes(sent);
  if (expected === REMOVAL) return found.length === 0;
  if (expected === SOME_CHANGE) return found.length > 0 && !found.includes(sent);
  return found.some((line) => line.trimEnd() === expected);
}

const nameOf = (line: string): string => lowerAscii(line.split(':', 1)[0]).trimEnd();

/** Takes a request through the proxy's own steps, up to the point where it would be answered or sent on. */
function editedRequest(ruleset: Ruleset, target: Target, lines: readonly string[]): Exchange | undefined {
  const given = normalizeHeaderLines([...lines]);
  const usual = [`Host: ${target.authority}`, USER_AGENT, 'Accept: */*'];
  const headers = [...usual.filter((line) => findHeader(given, nameOf(line)) === undefined), ...given];
  const state = new ProxyState();
  state.apply({ kind: 'toggle', enabled: true });
  const environment = {
    ruleset,
    state,
    log: SILENT_LOG,
    allowExternalFilters: false,
    now: Date.now,
    random: () => RANDOM,
  };
  // An https URL is taken as inspected, as in `explain`.
  const tunnel = target.scheme === 'https' ? target : undefined;
  const client = { address: '127.0.0.1', listenAddress: '127.0.0.1:8118', tunnel };
  const head = { method: 'GET', target: target.url, version: 'HTTP/1.1', headers } as const;
  const exchange = beginExchange(
    environment,
    client,
    head,
    new KeepAlive(head, ruleset.settings, tunnel !== undefined),
  );
  if ('outcome' in exchange) return undefined;
  tagRequestHead(exchange);
  return editRequestHead(exchange) ? undefined : exchange;
}

function matchesOf({ environment: { ruleset }, matched, received, tags }: Exchange): ExplainedMatch[] {
  return [
    ...ruleset.matchesFor(matched, { headers: received.headers }),
    ...tags.flatMap((tag) => ruleset.matchesForTag(tag)),
    ...ruleset.matchesForAbsentTags('request', tags),
  ];
}

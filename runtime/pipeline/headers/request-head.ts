import { lowerAscii } from '../../base/byte-string.ts';
import { hideCredentials } from '../../base/secrets.ts';
import type { Actions } from '../../engine/actions/table.ts';
import { headerValue, isHeader, type RequestHead } from '../../message/head.ts';
import { formatRequestLine, parseRequestLine } from '../../message/start-line.ts';
import { filtersContent } from '../exchange/content-type.ts';
import { isMethod, rewrittenDestination } from '../exchange/destination.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { FORCE_PREFIX } from '../exchange/force.ts';
import { isKeyword } from '../exchange/keyword.ts';
import { errorResponse } from '../responses/errors.ts';
import { LONG_AGO, type LocalResponse } from '../responses/local-response.ts';
import { beginPass, type HeaderEdit, type HeaderEdits, type Pass } from './edit.ts';
import { filterLines, filtersHeaders } from './header-filters.ts';
import { applyPlan, headerPlans } from './header-plan.ts';
import { proxyAuthentication, withoutConnectionHeaders, withoutHttpUpgrades, withoutNominated } from './hop-by-hop.ts';

const byCodec: HeaderEdit = (line, { exchange }) => exchange.hopByHop.editRequestLine(line);

const BUILT_IN_EDITS: HeaderEdits = {
  connection: byCodec,
  'proxy-connection': byCodec,
  'keep-alive': byCodec,
  upgrade: withoutHttpUpgrades,
  'proxy-authorization': proxyAuthentication,
  referer: (line) => (line.includes(FORCE_PREFIX) ? line.replaceAll(FORCE_PREFIX, '') : line),
  // That date is from one of our own error pages, of which the server knows nothing.
  'if-modified-since': (line) => (isKeyword(headerValue(line), LONG_AGO.toLowerCase()) ? undefined : line),
  host(line, pass) {
    if (headerValue(line) === '') return undefined;
    pass.hasHost = true;
    return line;
  },
  expect(line, pass) {
    pass.hasUnknownExpectation ||= !isKeyword(headerValue(line), '100-continue');
    return line;
  },
  'max-forwards'(line, { exchange: { received } }) {
    if (!isMethod(received, 'TRACE') && !isMethod(received, 'OPTIONS')) return line;
    const hops = Number.parseInt(headerValue(line), 10);
    return hops > 0 ? `Max-Forwards: ${Math.min(hops, 2 ** 31) - 1}` : hops === 0 ? line : undefined;
  },
  'x-filter'(line, { exchange }) {
    const allowed = exchange.environment.ruleset.settings['enable-remote-http-toggle'];
    if (!allowed || !isKeyword(headerValue(line), 'no')) return line;
    if (!exchange.actions.on['force-text-mode']) exchange.filtering = false;
    return undefined;
  },
};

/** A part of a body cannot be filtered, so the whole is asked for. */
const fromTheStart: HeaderEdit = (line) => (/^bytes=0-/i.test(headerValue(line)) ? line : undefined);
const RANGE_EDITS: HeaderEdits = { range: fromTheStart, 'request-range': fromTheStart, 'if-range': fromTheStart };

const planFor = headerPlans('request head', (actions: Actions) =>
  filtersContent(actions) ? { ...BUILT_IN_EDITS, ...RANGE_EDITS } : BUILT_IN_EDITS,
);

/** Edits, filters, adds to and sorts the lines of `exchange.request`. Answers a request that cannot go on. */
export function editRequestHead(exchange: Exchange): LocalResponse | undefined {
  const pass = beginPass(exchange, true, exchange.received.caseless);
  let request = exchange.request;
  let headers = applyPlan(planFor(exchange.actions), withoutNominated(request.headers), pass);
  if (pass.hasUnknownExpectation) return errorResponse('unsupported-expectation', undefined, exchange);

  if (filtersHeaders(exchange, 'client-header-filter')) {
    headers = filterLines(exchange, 'client-header-filter', headers);
    const rewritten = rewriteRequestLine(exchange);
    if (!rewritten) return errorResponse('bad-rewrite', undefined, exchange);
    request = rewritten;
  }

  addHeaders(headers, pass);
  exchange.hopByHop.completeRequest(headers);
  exchange.request = {
    method: request.method,
    target: request.target,
    version: exchange.actions.on['downgrade-http-version'] ? 'HTTP/1.0' : request.version,
    headers: inOrder(headers, exchange.environment.ruleset.settings.clientHeaderOrder),
  };
  return undefined;
}

export function editRequestTrailers(exchange: Exchange, lines: readonly string[]): string[] {
  const pass = beginPass(exchange, true, exchange.received.caseless);
  const edited = applyPlan(planFor(exchange.actions), withoutConnectionHeaders(lines), pass);
  return filtersHeaders(exchange, 'client-header-filter')
    ? filterLines(exchange, 'client-header-filter', edited)
    : edited;
}

/** A changed first line gives a new destination. The actions and Host stay those of the old one. */
function rewriteRequestLine(exchange: Exchange): RequestHead | undefined {
  const { request, target, client, environment } = exchange;
  const original = formatRequestLine(request);
  const lines = filterLines(exchange, 'client-header-filter', [original]);
  if (lines.length !== 1) return undefined;
  if (lines[0] === original) return request;

  const parsed = parseRequestLine(lines[0]);
  const rewritten = parsed && { ...parsed, headers: request.headers };
  if (!rewritten || isMethod(rewritten, 'CONNECT') !== isMethod(request, 'CONNECT')) return undefined;
  const destination = rewrittenDestination(rewritten, target, client.tunnel);
  if (!destination) return undefined;
  environment.log.redirect?.(`Rewrite detected: ${hideCredentials(lines[0])}`);
  exchange.target = destination;
  return rewritten;
}

function addHeaders(headers: string[], { exchange, hasHost, hasForwardedFor }: Pass): void {
  const { on } = exchange.actions;
  const forwardedFor = on['change-x-forwarded-for'];
  const count = headers.length;
  if (!hasHost) headers.push(`Host: ${exchange.matched.authority}`);
  if (forwardedFor !== undefined && isKeyword(forwardedFor, 'add') && !hasForwardedFor) {
    headers.push(`X-Forwarded-For: ${exchange.client.address}`);
  }
  if (on['add-header']) for (const line of on['add-header']) headers.push(line);
  const log = exchange.environment.log.header;
  if (log) for (const line of headers.slice(count)) log(`Adding: ${hideCredentials(line)}`);
}

/** Puts the named headers first. The others keep their order. */
function inOrder(headers: string[], names: readonly string[]): string[] {
  if (names.length === 0) return headers;
  const lowered = names.map(lowerAscii);
  const rankOf = (line: string): number => {
    const rank = lowered.findIndex((name) => isHeader(line, name));
    return rank < 0 ? names.length : rank;
  };
  return headers
    .map((line) => ({ line, rank: rankOf(line) }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ line }) => line);
}

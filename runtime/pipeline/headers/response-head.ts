import { headerValue, type ResponseHead } from '../../message/head.ts';
import { joinList } from '../../message/header-lines.ts';
import { formatStatusLine, parseStatusLine } from '../../message/start-line.ts';
import { filtersContent } from '../exchange/content-type.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { errorResponse } from '../responses/errors.ts';
import type { LocalResponse } from '../responses/local-response.ts';
import { beginPass, type HeaderEdit, type HeaderEdits, type Pass } from './edit.ts';
import { filterLines, filtersHeaders } from './header-filters.ts';
import { applyPlan, headerPlans } from './header-plan.ts';
import { alternativeServices, proxyAuthentication, withoutConnectionHeaders, withoutNominated } from './hop-by-hop.ts';

export interface EditedResponse {
  readonly head: ResponseHead;
  /** What the server said of the body, before any filter. */
  readonly notes: Pick<Pass, 'contentType' | 'contentEncoding' | 'filterable'>;
}

const byCodec: HeaderEdit = (line, { exchange }) => exchange.hopByHop.editResponseLine(line);

const BUILT_IN_EDITS: HeaderEdits = {
  connection: byCodec,
  'proxy-connection': byCodec,
  'proxy-authenticate': proxyAuthentication,
  'proxy-authentication-info': proxyAuthentication,
  'alt-svc': alternativeServices,
  'content-encoding'(line, pass) {
    pass.contentEncoding = joinList(pass.contentEncoding, headerValue(line));
    return line;
  },
  'content-type'(line, pass) {
    // A browser goes by the last type and the filters by the first, so a second one could slip a page past them.
    if (pass.contentType !== undefined) return filtersContent(pass.exchange.actions.on) ? undefined : line;
    pass.contentType = line;
    return line;
  },
};

const planFor = headerPlans('response head', () => BUILT_IN_EDITS);

/** Edits, filters and adds to the lines of a response. Answers in its place if a filter breaks the status line. */
export function editResponseHead(exchange: Exchange, received: ResponseHead): EditedResponse | LocalResponse {
  const { status, reason, caseless } = received;
  const pass = beginPass(exchange, exchange.filtering && status !== 206, caseless);
  const downgrade = exchange.actions.on['downgrade-http-version'] && received.version === 'HTTP/1.1';
  let headers = applyPlan(planFor(exchange.actions), withoutNominated(received.headers), pass);
  let head: ResponseHead = { version: downgrade ? 'HTTP/1.0' : received.version, status, reason, headers, caseless };

  if (filtersHeaders(exchange, 'server-header-filter')) {
    const [line = '', ...added] = filterLines(exchange, 'server-header-filter', [formatStatusLine(head)]);
    headers = [...added, ...filterLines(exchange, 'server-header-filter', headers)];
    const rewritten = parseStatusLine(line);
    if (!rewritten) return errorResponse('bad-response', 'A header filter broke the status line.', exchange);
    head = { ...rewritten, headers, caseless };
  }
  exchange.hopByHop.completeResponse(head, headers);
  return { head, notes: pass };
}

/** The same edits and filters, for the lines of an interim response or for trailers. */
export function editResponseLines(exchange: Exchange, lines: readonly string[], caseless?: boolean): string[] {
  const edited = applyPlan(
    planFor(exchange.actions),
    withoutConnectionHeaders(lines),
    beginPass(exchange, false, caseless),
  );
  return filtersHeaders(exchange, 'server-header-filter')
    ? filterLines(exchange, 'server-header-filter', edited)
    : edited;
}

/** No action applies to the answer to a CONNECT. Only a parent's challenge leaves the connection open for another. */
export function editParentsAnswer(exchange: Exchange, head: ResponseHead): ResponseHead {
  if (head.status !== 407) return head;
  const { ruleset } = exchange.environment;
  const headers = applyPlan(planFor(ruleset.noActions), head.headers, beginPass(exchange, false));
  exchange.hopByHop.completeResponse(head, headers);
  return { ...head, headers };
}

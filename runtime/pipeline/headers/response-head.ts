import { headerValue, type ResponseHead } from '../../message/head.ts';
import { formatStatusLine, parseStatusLine } from '../../message/start-line.ts';
import { filtersContent } from '../exchange/content-type.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { errorResponse } from '../responses/errors.ts';
import type { LocalResponse } from '../responses/local-response.ts';
import { SERVER_CONNECTION_EDITS, settleServerConnection } from './connection.ts';
import { beginPass, type Edit, type Edits, joinList, type Pass } from './edit.ts';
import { filterLines, filtersHeaders } from './header-filters.ts';
import { applyPlan, headerPlans } from './header-plan.ts';
import { proxyAuthentication } from './proxy-authentication.ts';

export interface EditedResponse {
  readonly head: ResponseHead;
  readonly keepAlive: boolean;
  /** What the server said of the body, before any filter. */
  readonly notes: Pick<Pass, 'contentType' | 'contentEncoding' | 'filterable'>;
}

const noteLength: Edit = (line, pass) => {
  pass.hasLength = true;
  return line;
};

const STANDING_EDITS: Edits = {
  ...SERVER_CONNECTION_EDITS,
  'proxy-authenticate': proxyAuthentication,
  'content-length': noteLength,
  'transfer-encoding': noteLength,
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

const planFor = headerPlans('response head', () => STANDING_EDITS);

/** Edits, filters and adds to the lines of a response. Answers in its place if a filter breaks the status line. */
export function editResponseHead(exchange: Exchange, received: ResponseHead): EditedResponse | LocalResponse {
  const { status, reason } = received;
  const pass = beginPass(exchange, exchange.filtering && status !== 206);
  const downgrade = exchange.actions.on['downgrade-http-version'] && received.version === 'HTTP/1.1';
  let headers = applyPlan(planFor(exchange.actions), received.headers, pass);
  let head: ResponseHead = { version: downgrade ? 'HTTP/1.0' : received.version, status, reason, headers };

  if (filtersHeaders(exchange, 'server-header-filter')) {
    const [line = '', ...added] = filterLines(exchange, 'server-header-filter', [formatStatusLine(head)]);
    headers = [...added, ...filterLines(exchange, 'server-header-filter', headers)];
    const rewritten = parseStatusLine(line);
    if (!rewritten) return errorResponse('bad-response', 'A header filter broke the status line.', exchange);
    head = { ...rewritten, headers };
  }
  return { head, keepAlive: settleServerConnection(head, headers, pass), notes: pass };
}

// When a connection to a server may carry another request, and whose.
import { type Framing, isEmpty } from '../../message/framing.ts';
import { findHeader, type RequestHead, type ResponseHead } from '../../message/head.ts';
import type { ConnectionSettings } from '../context.ts';

/** We let go this much before the server would, so that no request crosses its close. */
const SAFETY_MARGIN_SECONDS = 0.5;
const STATED_TIMEOUT = /\btimeout=(\d+)/i;
const CONNECTION_LOGIN = /^(?:proxy-)?authorization: *(?:ntlm|negotiate)\b/i;

/** NTLM and Negotiate log in the connection itself, over several requests. */
export function logsInConnection({ headers }: RequestHead): boolean {
  return headers.some((line) => CONNECTION_LOGIN.test(line));
}

/** For how many seconds the connection that brought this response may be reused. None, if 0 or less. */
export function idleSeconds(request: RequestHead, response: ResponseHead, settings: ConnectionSettings): number {
  const limit = settings['keep-alive-timeout'];
  const stated = STATED_TIMEOUT.exec(findHeader(response.headers, 'keep-alive') ?? '');
  const serverKeeps = stated ? Number(stated[1]) : settings['default-server-timeout'];
  // A login cannot complete on another connection.
  if (!stated && serverKeeps === 0 && logsInConnection(request)) return limit;
  return Math.min(serverKeeps - SAFETY_MARGIN_SECONDS, limit);
}

/**
 * Whether this request makes its connection unfit for other clients. A server that ignores a body takes it for a
 * request, whose answer the next client would get.
 */
export function isPersonal(request: RequestHead, framing: Framing): boolean {
  return !isEmpty(framing) || logsInConnection(request);
}

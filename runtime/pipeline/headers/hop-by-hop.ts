// Hop-by-hop headers, which are not forwarded whatever the actions are.
import { headerValue, isHeader } from '../../message/head.ts';
import { headerTokens, isConnectionHeader } from '../../message/header-lines.ts';
import type { HeaderEdit } from './edit.ts';

/** Names in a Connection header that the codecs handle, or whose removal a sender must not be able to request. */
const LEFT_TO_CODECS = new Set([
  'close',
  'keep-alive',
  'upgrade',
  'te',
  'host',
  'content-length',
  'transfer-encoding',
  'connection',
]);

/** RFC 9110, section 7.6.1: a proxy removes the headers that `Connection` names. */
export function withoutNominated(headers: readonly string[]): readonly string[] {
  let kept = headers;
  for (const name of headerTokens(headers, 'connection')) {
    if (!LEFT_TO_CODECS.has(name)) kept = kept.filter((line) => !isHeader(line, name));
  }
  return kept;
}

/** For trailers and interim responses, whose connection headers have no effect. */
export function withoutConnectionHeaders(headers: readonly string[]): readonly string[] {
  return withoutNominated(headers).filter((line) => !isConnectionHeader(line));
}

/** Unless the config says otherwise, no server may ask for a proxy's password, or be sent one. */
export const proxyAuthentication: HeaderEdit = (line, { exchange }) =>
  exchange.environment.ruleset.settings['enable-proxy-authentication-forwarding'] ? line : undefined;

/** After an upgrade to HTTP/2 or to TLS, the client's later requests would pass unseen. */
export const withoutHttpUpgrades: HeaderEdit = (line) =>
  /(?:^|[ ,])(?:h2c?|tls|http)(?:$|[ ,/])/i.test(headerValue(line)) ? undefined : line;

/** An inspected site must not lead the browser to HTTP/3 or to another port, past the proxy. */
export const alternativeServices: HeaderEdit = (line, { exchange }) => (exchange.client.tunnel ? undefined : line);

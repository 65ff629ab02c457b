// Headers that must not outlive the hop on which they came, whatever the actions are.
import { headerValue, isHeader } from '../../message/head.ts';
import { headerTokens, isConnectionHeader } from '../../message/header-lines.ts';
import type { Edit } from './edit.ts';

/** Names in a Connection header that the codecs look after, or that no sender may have removed. */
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

/** RFC 9110, section 7.6.1: the headers that `Connection` names end here. */
export function withoutNominated(headers: readonly string[]): readonly string[] {
  let kept = headers;
  for (const name of headerTokens(headers, 'connection')) {
    if (!LEFT_TO_CODECS.has(name)) kept = kept.filter((line) => !isHeader(line, name));
  }
  return kept;
}

/** For trailers and interim responses, which have no say over the connection. */
export function withoutConnectionHeaders(headers: readonly string[]): readonly string[] {
  return withoutNominated(headers).filter((line) => !isConnectionHeader(line));
}

/** Unless the config says otherwise, no server may ask for a proxy's password, or be sent one. */
export const proxyAuthentication: Edit = (line, { exchange }) =>
  exchange.environment.ruleset.settings['enable-proxy-authentication-forwarding'] ? line : undefined;

/** After an upgrade to HTTP/2 or to TLS, the client's later requests would pass unseen. */
export const withoutHttpUpgrades: Edit = (line) =>
  /(?:^|[ ,])(?:h2c?|tls|http)(?:$|[ ,/])/i.test(headerValue(line)) ? undefined : line;

/** An inspected site must not lead the browser to HTTP/3 or to another port, past the proxy. */
export const alternativeServices: Edit = (line, { exchange }) => (exchange.client.tunnel ? undefined : line);

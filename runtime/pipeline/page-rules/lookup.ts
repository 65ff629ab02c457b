import { hostName } from '../../engine/patterns/host-matcher.ts';
import type { Target } from '../../message/target.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { type LocalResponse, localResponse } from '../responses/local-response.ts';
import { styleSheetOf } from './injection.ts';
import { LOOKUP_PATH, LOOKUP_TYPE, MAX_LOOKUP_NAMES } from './page-protocol.ts';

const PREFIX = `${LOOKUP_PATH}?`;
const HEADERS = ['Access-Control-Allow-Origin: *', 'Cache-Control: no-store', 'X-Content-Type-Options: nosniff'];

/** Answers a page that asks for generic selectors. Even while the proxy is toggled off, no server gets the question. */
export function answerLookup(exchange: Exchange): LocalResponse | undefined {
  const { matched, environment, enabled } = exchange;
  const index = environment.ruleset.pageRules;
  if (!index || !matched.path.startsWith(PREFIX)) return undefined;
  const written = matched.path.slice(PREFIX.length).split('.', enabled ? MAX_LOOKUP_NAMES : 0);
  const hashes = written.map((hash) => Number.parseInt(hash, 36));
  const body = styleSheetOf(index.selectorsForNames(hostName(matched.host), hashes));
  return localResponse(exchange, 'local', { status: 200, reason: 'OK', type: LOOKUP_TYPE, body, headers: HEADERS });
}

/** That address, as a source in a Content-Security-Policy. A policy cannot name an IPv6 address. */
export function lookupSource({ scheme, authority }: Target): string | undefined {
  return /^[\w.-]+(?::\d+)?$/.test(authority) ? `${scheme}://${authority}${LOOKUP_PATH}` : undefined;
}

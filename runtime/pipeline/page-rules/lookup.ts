import { hostNameOf } from '../../engine/patterns/host-matcher.ts';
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
  const hashes = enabled ? readHashes(matched.path, PREFIX.length) : [];
  const body = styleSheetOf(index.selectorsForNames(hostNameOf(matched), hashes));
  return localResponse(exchange, 'local', { status: 200, reason: 'OK', type: LOOKUP_TYPE, body, headers: HEADERS });
}

/** Numbers in base 36, with dots between them. A page sends hundreds, so they are read without making strings. */
function readHashes(text: string, from: number): number[] {
  const hashes: number[] = [];
  for (let at = from, hash = 0; at <= text.length && hashes.length < MAX_LOOKUP_NAMES; at++) {
    const code = at < text.length ? text.charCodeAt(at) : 0x2e;
    if (code === 0x2e) hashes.push(hash);
    hash = code === 0x2e ? 0 : (Math.imul(hash, 36) + code - (code <= 0x39 ? 0x30 : 0x57)) | 0;
  }
  return hashes;
}

/** That address, as a source in a Content-Security-Policy. A policy cannot name an IPv6 address. */
export function lookupSource({ scheme, authority }: Target): string | undefined {
  return /^[\w.-]+(?::\d+)?$/.test(authority) ? `${scheme}://${authority}${LOOKUP_PATH}` : undefined;
}

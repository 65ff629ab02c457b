import { formatHeaderDate, secondsOf } from '../../message/dates.ts';
import type { ResponseHead } from '../../message/head.ts';
import type { RequestOutcome } from '../../message/request-record.ts';
import { COMPRESSED_LINE, compressPage, shouldCompress } from '../exchange/compression.ts';
import { isMethod } from '../exchange/destination.ts';
import type { Exchange } from '../exchange/exchange.ts';

/** A response that the proxy makes itself. Its head states its length. */
export interface LocalResponse {
  readonly head: ResponseHead;
  /** A byte string, so that one write sends it with the head. Empty in answer to HEAD. */
  readonly body: string;
  readonly outcome: Exclude<RequestOutcome, 'forwarded' | 'tunnelled'>;
}

/** What differs from one local response to the next. All text is byte strings. */
export interface Content {
  readonly status: number;
  readonly reason: string;
  readonly body: string;
  readonly type?: string;
  readonly location?: string;
  readonly cacheable?: boolean;
  readonly headers?: readonly string[];
}

/** The Last-Modified of a refusal, so that a browser that revalidates it gets the real page. Privoxy uses the same. */
export const LONG_AGO = 'Wed, 08 Jun 1955 12:00:00 GMT';
const LONG_AGO_LINE = `Last-Modified: ${LONG_AGO}`;
const IN_THE_PAST = 'Sat, 17 Jun 2000 12:00:00 GMT';
const EXPIRED_LINE = `Expires: ${IN_THE_PAST}`;
const CACHE_SECONDS = 600;
/** Pages are compressed on the event loop, so a larger one goes out plain. */
const MAX_COMPRESSED_PAGE_BYTES = 256 * 1024;

export function localResponse(exchange: Exchange, outcome: LocalResponse['outcome'], content: Content): LocalResponse {
  const { received, environment } = exchange;
  const compressed = content.body.length <= MAX_COMPRESSED_PAGE_BYTES && shouldCompress(exchange, content.body.length);
  const body = compressed ? compressPage(exchange, content.body) : content.body;
  const now = secondsOf(environment.now());

  const headers = content.location === undefined ? [] : [`Location: ${content.location}`];
  if (content.headers) headers.push(...content.headers);
  if (compressed) headers.push(COMPRESSED_LINE);
  headers.push(`Content-Length: ${body.length}`, `Date: ${dateOf(now)}`);
  if (content.type !== undefined) addContentLines(headers, content, now);
  addCorsLines(headers, environment.ruleset.settings['cors-allowed-origin']);

  return {
    head: { version: received.version, status: content.status, reason: content.reason, headers },
    body: isMethod(received, 'HEAD') ? '' : body,
    outcome,
  };
}

export function redirectTo(location: string, reason = 'Local Redirect from Privoxy'): Content {
  return { status: 302, reason, body: '', location };
}

function addContentLines(headers: string[], { type, status, cacheable }: Content, now: number): void {
  headers.push(`Content-Type: ${type}`);
  if (cacheable) {
    headers.push(`Last-Modified: ${IN_THE_PAST}`, `Expires: ${formatHeaderDate(now + CACHE_SECONDS)}`);
  } else {
    const lastModified = status >= 400 ? LONG_AGO_LINE : `Last-Modified: ${dateOf(now)}`;
    headers.push('Cache-Control: no-cache', lastModified, EXPIRED_LINE, 'Pragma: no-cache');
  }
}

function addCorsLines(headers: string[], origin: string | undefined): void {
  if (origin === undefined) return;
  headers.push(
    `Access-Control-Allow-Origin: ${origin}`,
    'Access-Control-Allow-Methods: GET,POST',
    'Access-Control-Allow-Headers: X-Requested-With',
    'Access-Control-Max-Age: 86400',
  );
}

let latest = { seconds: Number.NaN, text: '' };

/** Formatting a date costs as much as the rest of a head, and thousands of responses share each second. */
function dateOf(seconds: number): string {
  if (latest.seconds !== seconds) latest = { seconds, text: formatHeaderDate(seconds) };
  return latest.text;
}

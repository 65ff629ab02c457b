import { once } from 'node:events';
import type { IncomingMessage } from 'node:http';
import type { LookupFunction } from 'node:net';
import { unescape as percentDecode } from 'node:querystring';
import { causeOf } from '../../base/error-cause.ts';
import { type ConnectOptions, connectAlong, type DownloadRoute, parentHeaders } from './connect.ts';
import { ACCEPT_ENCODING, isDelimited, type OnProgress, readBody } from './response-body.ts';
import { type CacheValidator, conditionalHeaders, validatorOf } from './validator.ts';

export interface TimeLimits {
  readonly silenceMs: number;
  readonly totalMs: number;
}

const TIME_LIMITS: TimeLimits = { silenceMs: 10_000, totalMs: 300_000 };
const MAX_REDIRECTS = 5;
const REDIRECTS = new Set([301, 302, 303, 307, 308]);

type Headers = Readonly<Record<string, string>>;

export interface DownloadOptions {
  readonly userAgent: string;
  readonly maxBytes: number;
  /** Asked for each URL, so also after a redirect. It may throw to refuse one. */
  routeTo(url: URL): DownloadRoute;
  /** That of the copy which the caller has. */
  readonly validator?: CacheValidator;
  /** With names in lower case. They go to the first URL's origin, and no longer once a redirect has left it. */
  readonly originHeaders?: Headers;
  readonly timeLimits?: TimeLimits;
  readonly lookup?: LookupFunction;
  readonly onProgress?: OnProgress;
}

interface Download {
  readonly bytes: Buffer;
  readonly validator: CacheValidator | undefined;
  /** False where only the closing connection marked the end, so that the body may be incomplete. */
  readonly delimited: boolean;
}

/** The host is down, overloaded or out of reach, so it should be asked less often. */
export class UnreachableError extends Error {
  constructor(
    message: string,
    /** The wait that the host's Retry-After asks for. */
    readonly retryAfterMs = 0,
  ) {
    super(message);
  }
}

/** Fetches a bundle or a list, or gives `undefined` where the host says that it has not changed. */
export async function download(url: URL, options: DownloadOptions): Promise<Download | undefined> {
  const { silenceMs, totalMs } = options.timeLimits ?? TIME_LIMITS;
  const abort = new AbortController();
  const { signal } = abort;
  const giveUp = (why: string): void => abort.abort(new UnreachableError(why));
  const deadline = setTimeout(giveUp, totalMs, `the download took over ${totalMs / 1000} s`);
  const silence = setTimeout(giveUp, silenceMs, `the host was silent for ${silenceMs / 1000} s`);
  const onProgress: OnProgress = (received, total) => {
    silence.refresh();
    options.onProgress?.(received, total);
  };
  // A name look-up cannot be aborted, so the time limits do not wait for the request to end.
  const aborted = new Promise<never>((_, reject) => signal.addEventListener('abort', () => reject(signal.reason)));
  try {
    return await Promise.race([aborted, fetchFollowing(url, { ...options, onProgress, signal }, silence)]);
  } finally {
    clearTimeout(deadline);
    clearTimeout(silence);
    abort.abort();
  }
}

async function fetchFollowing(
  first: URL,
  options: DownloadOptions & ConnectOptions & { onProgress: OnProgress },
  silence: NodeJS.Timeout,
): Promise<Download | undefined> {
  let { originHeaders } = options;
  let url = first;
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    if (url.origin !== first.origin) originHeaders = undefined;
    const conditions = conditionalHeaders(url, options.validator);
    const usual = { host: url.host, 'user-agent': options.userAgent, 'accept-encoding': ACCEPT_ENCODING };
    const headers = { ...usual, ...basicAuthorization(url), ...originHeaders, ...conditions };
    const response = await get(url, options.routeTo(url), headers, options);
    silence.refresh();
    const { location } = response.headers;
    if (REDIRECTS.has(response.statusCode ?? 0) && location !== undefined) {
      response.destroy();
      url = redirectTarget(url, location);
      continue;
    }
    if (response.statusCode === 304 && conditions) return undefined;
    checkStatus(response);
    const bytes = await readBody(response, options.maxBytes, options.onProgress);
    return { bytes, validator: validatorOf(url, response.headers), delimited: isDelimited(response) };
  }
  throw new Error(`the host redirects more than ${MAX_REDIRECTS} times`);
}

function redirectTarget(from: URL, location: string): URL {
  const next = URL.canParse(location, from.href) ? new URL(location, from) : undefined;
  if (next?.protocol === 'https:' || next?.protocol === from.protocol) return next;
  throw new Error(`the host redirects to something other than an ${from.protocol.slice(0, -1)} URL`);
}

function basicAuthorization({ username, password }: URL): Headers {
  if (username === '' && password === '') return {};
  return { authorization: `Basic ${Buffer.from(percentDecode(`${username}:${password}`)).toString('base64')}` };
}

async function get(
  url: URL,
  route: DownloadRoute,
  headers: Headers,
  options: ConnectOptions,
): Promise<IncomingMessage> {
  const parent = url.protocol === 'http:' ? route.parent : undefined;
  try {
    const socket = await connectAlong(route, url, options);
    const request = process.getBuiltinModule('node:http').get({
      createConnection: () => socket,
      path: (parent ? url.origin : '') + url.pathname + url.search,
      headers: { ...headers, ...(parent && parentHeaders(parent)) },
    });
    // A later error also ends the response, and is reported there.
    request.on('error', () => undefined);
    return (await once(request, 'response'))[0];
  } catch (error) {
    throw new UnreachableError(`cannot reach the host: ${causeOf(error)}`);
  }
}

function checkStatus({ statusCode = 0, statusMessage = '', headers }: IncomingMessage): void {
  if (statusCode === 200) return;
  const message = `the host answered ${statusCode} ${statusMessage}`.trim();
  const { 'retry-after': retryAfter = '', date = '' } = headers;
  // A date counts from the host's clock, since a device's may be wrong.
  const waitMs = /^\d+$/.test(retryAfter)
    ? Number(retryAfter) * 1000
    : Date.parse(retryAfter) - (Date.parse(date) || Date.now());
  if (statusCode === 429 || statusCode >= 500 || waitMs > 0)
    throw new UnreachableError(message, Math.max(waitMs || 0, 0));
  throw new Error(message);
}

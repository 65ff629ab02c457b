import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import { causeOf } from '../../base/error-cause.ts';
import { VERSION } from '../../base/version.ts';
import { checkBundleSize } from './bundle-file.ts';

export interface TimeLimits {
  readonly silenceMs: number;
  readonly totalMs: number;
}

const TIME_LIMITS: TimeLimits = { silenceMs: 10_000, totalMs: 300_000 };
const MAX_REDIRECTS = 5;
const REDIRECTS = new Set([301, 302, 303, 307, 308]);

/** Request headers that ask for the file only if it has changed. */
export type Conditions = Readonly<Record<string, string>>;

export interface Download {
  readonly bytes: Buffer;
  readonly conditions: Conditions;
}

/** The host is down, overloaded or out of reach, so it should be asked less often. */
export class UnreachableError extends Error {}

/** Fetches a bundle, or gives `undefined` where the host says that it has not changed. */
export async function download(url: URL, conditions: Conditions, limits = TIME_LIMITS): Promise<Download | undefined> {
  const abort = new AbortController();
  const giveUp = (why: string): void => abort.abort(new UnreachableError(why));
  const deadline = setTimeout(giveUp, limits.totalMs, `the download took over ${limits.totalMs / 1000} s`);
  const silence = setTimeout(giveUp, limits.silenceMs, `the host was silent for ${limits.silenceMs / 1000} s`);
  try {
    const response = await follow(url, conditions, abort.signal);
    if (response.statusCode === 304 && Object.keys(conditions).length > 0) return undefined;
    checkStatus(response);
    return { bytes: await readBody(response, silence), conditions: conditionsFor(response.headers) };
  } catch (error) {
    throw abort.signal.aborted ? abort.signal.reason : error;
  } finally {
    clearTimeout(deadline);
    clearTimeout(silence);
    abort.abort();
  }
}

async function follow(first: URL, conditions: Conditions, signal: AbortSignal): Promise<IncomingMessage> {
  let url = first;
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const response = await get(url, conditions, signal);
    const { location } = response.headers;
    if (!REDIRECTS.has(response.statusCode ?? 0) || location === undefined) return response;
    response.destroy();
    const next = URL.canParse(location, url.href) ? new URL(location, url) : undefined;
    if (next?.protocol !== 'https:' && next?.protocol !== url.protocol) {
      throw new Error(`the host redirects to something other than an ${url.protocol.slice(0, -1)} URL`);
    }
    url = next;
  }
  throw new Error(`the host redirects more than ${MAX_REDIRECTS} times`);
}

function get(url: URL, conditions: Conditions, signal: AbortSignal): Promise<IncomingMessage> {
  const client =
    url.protocol === 'https:' ? process.getBuiltinModule('node:https') : process.getBuiltinModule('node:http');
  const headers = { 'user-agent': `privet-proxy/${VERSION}`, 'accept-encoding': 'identity', ...conditions };
  return new Promise((resolve, reject) => {
    client.get(url, { headers, signal, agent: false }, resolve).on('error', (error) => {
      const cause = causeOf(error instanceof AggregateError ? error.errors[0] : error);
      reject(new UnreachableError(`cannot reach the host: ${cause}`));
    });
  });
}

function checkStatus({ statusCode = 0, statusMessage = '' }: IncomingMessage): void {
  if (statusCode === 200) return;
  const message = `the host answered ${statusCode} ${statusMessage}`.trim();
  throw statusCode === 429 || statusCode >= 500 ? new UnreachableError(message) : new Error(message);
}

async function readBody(response: IncomingMessage, silence: NodeJS.Timeout): Promise<Buffer> {
  checkBundleSize(Number(response.headers['content-length']));
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of response) {
      silence.refresh();
      size += chunk.length;
      checkBundleSize(size);
      chunks.push(chunk);
    }
  } catch (error) {
    throw response.errored === error ? new Error(`the download was truncated after ${size} bytes`) : error;
  }
  return Buffer.concat(chunks, size);
}

/**
 * A file may change again within the second of its last change and keep its date (RFC 9110, 8.8.2.2). So a date that
 * fresh is not relied on, nor is an ETag made from it, as nginx's are.
 */
function conditionsFor({ etag, date = '', 'last-modified': modified }: IncomingHttpHeaders): Conditions {
  const modifiedAt = Date.parse(modified ?? '');
  const fresh = Math.abs(Date.parse(date) - modifiedAt) < 1000;
  if (etag) return fresh && etag.includes((modifiedAt / 1000).toString(16)) ? {} : { 'if-none-match': etag };
  return modified && !fresh ? { 'if-modified-since': modified } : {};
}

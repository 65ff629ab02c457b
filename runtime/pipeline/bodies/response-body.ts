import { causeOf } from '../../base/error-cause.ts';
import { isHeader, type ResponseHead } from '../../message/head.ts';
import { COMPRESSED_LINE, compress, shouldCompress } from '../exchange/compression.ts';
import { filtersContent, isEventStream, isFilterableText, isGif } from '../exchange/content-type.ts';
import { isMethod } from '../exchange/destination.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { variablesOf } from '../exchange/variables.ts';
import type { EditedResponse } from '../headers/response-head.ts';
import type { Buffered, Streamed, WholeResponse } from '../outcomes.ts';
import { bufferLimit } from './buffer-limit.ts';
import { codingOf, withDecoded } from './decoding.ts';
import { deanimateGif } from './gif.ts';
import { describeChange } from './request-body.ts';

/** Decides whether a body is held for filters or streams. */
export function planResponseBody(
  exchange: Exchange,
  received: ResponseHead,
  { head, keepAlive, notes }: EditedResponse,
): Streamed | Buffered {
  const content =
    filtersContent(exchange.actions.on) && hasBody(exchange, received) && contentToFilter(exchange, notes);
  if (!content) return { kind: 'stream', head, keepAlive };
  const coding = codingOf(notes.contentEncoding);
  if (coding !== 'unknown') return { kind: 'buffer', head, keepAlive, content, coding };
  exchange.environment.log.filter?.(`Not filtering ${where(exchange)}: unknown coding ${notes.contentEncoding}`);
  return { kind: 'stream', head, keepAlive };
}

function hasBody({ request }: Exchange, { status }: ResponseHead): boolean {
  return status >= 200 && status !== 204 && status !== 304 && !isMethod(request, 'HEAD');
}

function contentToFilter(
  { actions: { on }, environment }: Exchange,
  { contentType, filterable }: EditedResponse['notes'],
): Buffered['content'] | undefined {
  const forced = on['force-text-mode'];
  if (!filterable && !forced) return undefined;
  const isText = forced || contentType === undefined || isFilterableText(contentType);
  if (isText && (on.filter || (on['external-filter'] && environment.allowExternalFilters))) {
    return contentType !== undefined && isEventStream(contentType) ? undefined : 'text';
  }
  return on['deanimate-gifs'] !== undefined && contentType !== undefined && isGif(contentType) ? 'gif' : undefined;
}

/** A body that cannot be decoded goes out as it came. One that can goes out decoded, whether or not it changed. */
export async function filterResponseBody(exchange: Exchange, buffered: Buffered, body: Buffer): Promise<WholeResponse> {
  const { head, content, coding } = buffered;
  try {
    if (body.length === 0) return { head, body };
    if (coding === undefined) return await filterPlain(exchange, content, head, body);
    const plainHead = { ...head, headers: head.headers.filter((line) => !isHeader(line, 'content-encoding')) };
    return await withDecoded(coding, body, bufferLimit(exchange.environment), (plain) =>
      filterPlain(exchange, content, plainHead, plain),
    );
  } catch (error) {
    exchange.environment.log.error?.(`Passing ${where(exchange)} on unfiltered: ${causeOf(error)}`);
    return { head, body };
  }
}

async function filterPlain(
  exchange: Exchange,
  content: Buffered['content'],
  head: ResponseHead,
  body: Buffer,
): Promise<WholeResponse> {
  if (body.length === 0) return { head, body };
  const changed = content === 'gif' ? deanimate(exchange, body) : await filterText(exchange, body);
  if (!changed) return { head, body };
  if (!shouldCompress(exchange, changed.length)) return { head, body: changed };
  return { head: { ...head, headers: [...head.headers, COMPRESSED_LINE] }, body: await compress(exchange, changed) };
}

function deanimate(exchange: Exchange, body: Buffer): Buffer | undefined {
  const still = deanimateGif(body, exchange.actions.on['deanimate-gifs']?.startsWith('last') ? 'last' : 'first');
  exchange.environment.log.gif?.(`${where(exchange)}, ${body.length} bytes: ${describeChange(still)}`);
  return still;
}

async function filterText(exchange: Exchange, body: Buffer): Promise<Buffer | undefined> {
  const { ruleset, log, allowExternalFilters } = exchange.environment;
  const { filter: names, 'external-filter': commands } = exchange.actions.on;
  let changed: Buffer | undefined;
  if (names) {
    changed = await ruleset.filters.filterBody('filter', names, body, variablesOf(exchange));
    log.filter?.(
      `filtering ${where(exchange)} (size ${body.length}) with ${names.join(', ')}: ${describeChange(changed)}`,
    );
  }
  if (commands && allowExternalFilters) {
    for (const name of commands) changed = (await runExternal(exchange, name, changed ?? body)) ?? changed;
  }
  return changed;
}

/** A command that fails leaves the body as it was before it. */
async function runExternal(exchange: Exchange, name: string, body: Buffer): Promise<Buffer | undefined> {
  const { environment } = exchange;
  try {
    return await environment.ruleset.filters.runExternal(name, body, variablesOf(exchange), bufferLimit(environment));
  } catch (error) {
    environment.log.error?.(`The external filter ${name} failed on ${where(exchange)}: ${causeOf(error)}`);
    return undefined;
  }
}

function where({ target }: Exchange): string {
  return target.authority + target.path;
}

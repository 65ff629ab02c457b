import { causeOf } from '../../base/error-cause.ts';
import { noteSkipped } from '../../engine/filters/skipped.ts';
import { isHeader, type ResponseHead } from '../../message/head.ts';
import type { Coding } from '../decoding/decode.ts';
import { COMPRESSED_LINE, compress, shouldCompress } from '../exchange/compression.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { variablesOf } from '../exchange/variables.ts';
import { bufferLimit } from './buffer-limit.ts';
import { deanimateGif } from './gif.ts';
import { describeChange } from './request-body.ts';
import { withDecoded } from './whole-decoding.ts';

export interface FilterPlan {
  readonly content: 'text' | 'gif';
  /** The body's Content-Encoding, if it has one. */
  readonly coding: Coding | undefined;
}

interface WholeResponse {
  readonly head: ResponseHead;
  readonly body: Buffer;
}

/** Notes for the request's record that none of the body's filters has run. */
export function skipFilters(
  { actions, skippedFilters }: Exchange,
  content: FilterPlan['content'],
  reason: string,
): void {
  const { filter = [], 'external-filter': external = [] } = actions.on;
  for (const name of content === 'gif' ? ['deanimate-gifs'] : [...filter, ...external])
    noteSkipped(skippedFilters, name, reason);
}

/** A body that cannot be decoded goes out as it came. One that can goes out decoded, whether or not it changed. */
export async function filterResponseBody(
  exchange: Exchange,
  { content, coding }: FilterPlan,
  head: ResponseHead,
  body: Buffer,
): Promise<WholeResponse> {
  try {
    if (body.length === 0) return { head, body };
    if (coding === undefined) return await filterPlain(exchange, content, head, body);
    const plainHead = { ...head, headers: head.headers.filter((line) => !isHeader(line, 'content-encoding')) };
    return await withDecoded(coding, body, bufferLimit(exchange.environment), (plain) =>
      filterPlain(exchange, content, plainHead, plain),
    );
  } catch (error) {
    exchange.environment.log.error?.(`Passing ${where(exchange)} on unfiltered: ${causeOf(error)}`);
    skipFilters(exchange, content, causeOf(error));
    return { head, body };
  }
}

async function filterPlain(
  exchange: Exchange,
  content: FilterPlan['content'],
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
    changed = await ruleset.filters.filterBody('filter', names, body, variablesOf(exchange), exchange.skippedFilters);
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
    noteSkipped(exchange.skippedFilters, name, causeOf(error));
    return undefined;
  }
}

function where({ target }: Exchange): string {
  return target.authority + target.path;
}

import { findHeader } from '../../message/head.ts';
import { isMethod } from '../exchange/destination.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { variablesOf } from '../exchange/variables.ts';
import { bufferLimit } from './buffer-limit.ts';

/** Taggers and filters only see a body of a stated length, within the limit. */
export function readsRequestBody({ actions, received, environment }: Exchange): boolean {
  if (!actions.on['client-body-tagger'] && !actions.on['client-body-filter']) return false;
  if (isMethod(received, 'CONNECT') || findHeader(received.headers, 'transfer-encoding') !== undefined) return false;
  const length = Number.parseInt(findHeader(received.headers, 'content-length') ?? '0', 10);
  if (length <= bufferLimit(environment)) return length > 0;
  environment.log.filter?.(`Not filtering a request body of ${length} bytes: it is over buffer-limit`);
  return false;
}

export async function filterRequestBody(exchange: Exchange, body: Buffer): Promise<Buffer> {
  const names = exchange.actions.on['client-body-filter'];
  if (!names) return body;
  const { ruleset, log } = exchange.environment;
  const filtered = await ruleset.filters.filterBody(
    'client-body-filter',
    names,
    body,
    variablesOf(exchange),
    exchange.skippedFilters,
  );
  log.filter?.(`Filtered a request body of ${body.length} bytes with ${names.join(', ')}: ${describeChange(filtered)}`);
  return filtered ?? body;
}

export function describeChange(result: Buffer | undefined): string {
  return result ? `new size ${result.length}` : 'no change';
}

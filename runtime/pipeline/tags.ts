import { addTag, tagHead } from '../engine/tagging.ts';
import type { ResponseHead } from '../message/head.ts';
import { formatRequestLine, formatStatusLine } from '../message/start-line.ts';
import type { Exchange } from './exchange/exchange.ts';
import { variablesOf } from './exchange/variables.ts';

export function tagRequestHead(exchange: Exchange): void {
  if (exchange.actions.on['client-header-tagger']) {
    const { request } = exchange;
    tagHead(exchange, 'client-header-tagger', formatRequestLine(request), request.headers, variablesOf(exchange));
  }
  exchange.actions = exchange.environment.ruleset.withAbsentTags(exchange.actions, 'request', exchange.tags);
}

export function tagResponseHead(exchange: Exchange, head: ResponseHead): void {
  if (exchange.actions.on['server-header-tagger']) {
    tagHead(exchange, 'server-header-tagger', formatStatusLine(head), head.headers, variablesOf(exchange));
  }
  exchange.actions = exchange.environment.ruleset.withAbsentTags(exchange.actions, 'response', exchange.tags);
}

export async function tagRequestBody(exchange: Exchange, body: Buffer): Promise<void> {
  const { filters } = exchange.environment.ruleset;
  for (const name of exchange.actions.on['client-body-tagger'] ?? []) {
    const tag = await filters.filterBody(
      'client-body-tagger',
      [name],
      body,
      variablesOf(exchange),
      exchange.skippedFilters,
    );
    if (tag) addTag(exchange, name, tag.toString('latin1'));
  }
}

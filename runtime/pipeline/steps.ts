// Privoxy's order of steps, from the request's head to the response's body. Each step is a function of the exchange
// and does no I/O. A step that returns a response ends the exchange.
import type { RequestHead, ResponseHead } from '../message/head.ts';
import { beginExchange } from './begin.ts';
import { filterRequestBody, readsRequestBody } from './bodies/request-body.ts';
import { filterResponseBody, planResponseBody } from './bodies/response-body.ts';
import { crunchAgain, crunchRequest, isInspected, limitConnect } from './crunch/crunchers.ts';
import type { Client, Environment, Exchange } from './exchange/exchange.ts';
import { editRequestHead } from './headers/request-head.ts';
import { editResponseHead } from './headers/response-head.ts';
import type {
  Answer,
  Buffered,
  RequestBodyOutcome,
  RequestOutcome,
  ResponseOutcome,
  WholeResponse,
} from './outcomes.ts';
import type { LocalResponse } from './responses/local-response.ts';
import { tagRequestBody, tagRequestHead, tagResponseHead } from './tags.ts';

const answer = (response: LocalResponse): Answer => ({ kind: 'answer', response });

export function handleRequest(environment: Environment, client: Client, head: RequestHead): RequestOutcome {
  const exchange = beginExchange(environment, client, head);
  if ('outcome' in exchange) return answer(exchange);
  tagRequestHead(exchange);
  const refusal = editRequestHead(exchange) ?? limitConnect(exchange);
  if (refusal) return answer(refusal);
  if (isInspected(exchange)) return { kind: 'inspect', exchange };
  const crunched = crunchRequest(exchange);
  if (crunched) return answer(crunched);
  return { kind: readsRequestBody(exchange) ? 'read-body' : 'forward', exchange };
}

export async function handleRequestBody(exchange: Exchange, body: Buffer): Promise<RequestBodyOutcome> {
  const earlier = exchange.actions;
  await tagRequestBody(exchange, body);
  const crunched = crunchAgain(exchange, earlier);
  if (crunched) return answer(crunched);
  return { kind: 'forward', body: await filterRequestBody(exchange, body) };
}

/** For a final response or a 101. */
export function handleResponse(exchange: Exchange, head: ResponseHead): ResponseOutcome {
  const earlier = exchange.actions;
  tagResponseHead(exchange, head);
  const edited = editResponseHead(exchange, head);
  if ('outcome' in edited) return answer(edited);
  const crunched = crunchAgain(exchange, earlier);
  if (crunched) return answer(crunched);
  return planResponseBody(exchange, head, edited);
}

/** For a complete, de-chunked body. Never rejects, and gives the same Buffer back where nothing changed it. */
export function handleResponseBody(exchange: Exchange, buffered: Buffered, body: Buffer): Promise<WholeResponse> {
  return filterResponseBody(exchange, buffered, body);
}

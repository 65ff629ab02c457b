// Privoxy's order of steps, from the request's head to the response's trailers. Each step is a function of the exchange
// and does no I/O. A step that returns a response ends the exchange.
import type { RequestHead, ResponseHead } from '../message/head.ts';
import type { Ending, HopByHop } from '../message/streams.ts';
import { beginExchange } from './begin.ts';
import type { BufferBudget } from './bodies/body-buffer.ts';
import type { BodyStage } from './bodies/body-stage.ts';
import { planStages } from './bodies/plan-stages.ts';
import { filterRequestBody, readsRequestBody } from './bodies/request-body.ts';
import { crunchAgain, crunchRequest, crunchResponse, isInspected, limitConnect } from './crunch/crunchers.ts';
import { isMethod } from './exchange/destination.ts';
import type { Client, Environment, Exchange } from './exchange/exchange.ts';
import { editRequestHead, editRequestTrailers } from './headers/request-head.ts';
import { editParentsAnswer, editResponseHead, editResponseLines } from './headers/response-head.ts';
import { handlePageResponse, preparePageRequest } from './page-rules/page-steps.ts';
import type { LocalResponse } from './responses/local-response.ts';
import { tagRequestBody, tagRequestHead, tagResponseHead } from './tags.ts';

/** The proxy answers by itself. A request whose destination cannot be told has no exchange. */
interface Answer {
  readonly kind: 'answer';
  readonly response: LocalResponse;
  readonly exchange: Exchange | undefined;
}

/**
 * `forward` sends `exchange.request` to `exchange.target`, or for a CONNECT opens a tunnel to it. `read-body` means that
 * taggers or filters want the body first. `inspect` accepts a CONNECT, and decrypts what follows.
 */
type AfterRequestHead = Answer | { readonly kind: 'forward' | 'read-body' | 'inspect'; readonly exchange: Exchange };
type AfterRequestBody = Answer | { readonly kind: 'forward'; readonly body: Buffer };
type AfterResponseHead =
  Answer | { readonly kind: 'relay'; readonly head: ResponseHead; readonly stages: readonly BodyStage[] };

const answer = (response: LocalResponse, exchange?: Exchange): Answer => ({ kind: 'answer', response, exchange });

export function handleRequest(
  environment: Environment,
  client: Client,
  head: RequestHead,
  hopByHop: HopByHop,
): AfterRequestHead {
  const exchange = beginExchange(environment, client, head, hopByHop);
  if ('outcome' in exchange) return answer(exchange);
  tagRequestHead(exchange);
  const refusal = editRequestHead(exchange) ?? limitConnect(exchange);
  // As in Privoxy, the requests inside an inspected connection are logged, and its CONNECT is not.
  if (!refusal && isInspected(exchange)) return { kind: 'inspect', exchange };
  environment.log.request?.(
    `${client.tunnel?.scheme === 'https' ? 'https://' : ''}${exchange.target.authority}${exchange.target.path}`,
  );
  const crunched = refusal ?? crunchRequest(exchange);
  if (crunched) return answer(crunched, exchange);
  preparePageRequest(exchange);
  return { kind: readsRequestBody(exchange) ? 'read-body' : 'forward', exchange };
}

/** For a body that was read whole. It is only passed on if it was held for the sake of its length. */
export async function handleRequestBody(exchange: Exchange, body: Buffer): Promise<AfterRequestBody> {
  if (!readsRequestBody(exchange)) return { kind: 'forward', body };
  const earlier = exchange.actions;
  await tagRequestBody(exchange, body);
  const crunched = crunchAgain(exchange, earlier);
  if (crunched) return answer(crunched, exchange);
  return { kind: 'forward', body: await filterRequestBody(exchange, body) };
}

/** A 1xx response can set cookies and name resources too, so the header actions apply to it. No tagger sees it. */
export function handleInterim(exchange: Exchange, head: ResponseHead): ResponseHead {
  return { ...head, headers: editResponseLines(exchange, head.headers, head.caseless) };
}

/** For a final response or a 101. */
export function handleResponse(exchange: Exchange, head: ResponseHead, budget: BufferBudget): AfterResponseHead {
  if (isMethod(exchange.request, 'CONNECT'))
    return { kind: 'relay', head: editParentsAnswer(exchange, head), stages: [] };
  const earlier = exchange.actions;
  tagResponseHead(exchange, head);
  const edited = editResponseHead(exchange, head);
  if ('outcome' in edited) return answer(edited, exchange);
  const crunched = crunchAgain(exchange, earlier) ?? crunchResponse(exchange, head.headers);
  if (crunched) return answer(crunched, exchange);
  const stages = planStages(exchange, head, edited, budget);
  // Page rules come after the filters, so that no filter changes the script whose hash is in the page's policy.
  const page = handlePageResponse(exchange, edited.head, budget);
  return { kind: 'relay', head: page?.head ?? edited.head, stages: page ? [...stages, ...page.stages] : stages };
}

/** Trailers are headers that come late, and must not be a way round the header actions. */
export function handleTrailers(exchange: Exchange | undefined, side: 'request' | 'response', ending: Ending): Ending {
  if (exchange === undefined || ending.trailers.length === 0) return ending;
  const { trailers, caseless } = ending;
  return {
    trailers:
      side === 'request' ? editRequestTrailers(exchange, trailers) : editResponseLines(exchange, trailers, caseless),
  };
}

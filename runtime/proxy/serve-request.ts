// The way of a request through the proxy: password, rules, perhaps its body, and then a server or a local answer.

import { ExchangeError } from '../message/exchange-error.ts';
import { findHeader, isHeader, type RequestHead } from '../message/head.ts';
import type { Exchange } from '../pipeline/exchange/exchange.ts';
import { handleRequest, handleRequestBody } from '../pipeline/steps.ts';
import { collectRequestBody } from './collect-request-body.ts';
import { inspectConnection } from './inspect-connection.ts';
import { Relay } from './relay.ts';
import type { Transaction } from './transaction.ts';

export function serveRequest(transaction: Transaction): void {
  const { connection, head } = transaction;
  const { passwords } = connection.context.options;
  // The CONNECT of an inspected connection has given the password for all of it.
  if (passwords === undefined || connection.inspected) {
    applyRules(transaction, head);
    return;
  }
  const proceed = (right: boolean): void => {
    if (!right) transaction.fail(new ExchangeError('password-required'));
    else
      applyRules(transaction, {
        ...head,
        headers: head.headers.filter((line) => !isHeader(line, 'proxy-authorization')),
      });
  };
  const verdict = passwords(findHeader(head.headers, 'proxy-authorization') ?? '');
  if (typeof verdict === 'boolean') proceed(verdict);
  else transaction.after(verdict, proceed);
}

function applyRules(transaction: Transaction, head: RequestHead): void {
  const { connection, rules } = transaction;
  if (rules.environment === undefined) throw new ExchangeError('no-rules');
  if (transaction.method === 'CONNECT' && connection.inspected) {
    throw new ExchangeError('bad-request', 'it is a CONNECT inside an inspected connection');
  }
  const outcome = handleRequest(rules.environment, connection.client, head);
  if (outcome.kind === 'answer') {
    transaction.answer(outcome.response);
    return;
  }
  const { exchange } = outcome;
  transaction.exchange = exchange;
  if (outcome.kind === 'forward') forward(transaction, exchange);
  else if (outcome.kind === 'inspect') inspectConnection(transaction, exchange);
  else collectRequestBody(transaction, (body) => applyBodyRules(transaction, exchange, body));
}

function applyBodyRules(transaction: Transaction, exchange: Exchange, body: Buffer): void {
  transaction.after(handleRequestBody(exchange, body), (outcome) => {
    if (outcome.kind === 'answer') transaction.answer(outcome.response);
    else new Relay(transaction, exchange, outcome.body).start();
  });
}

function forward(transaction: Transaction, exchange: Exchange): void {
  // A request that was downgraded cannot be sent in chunks, so its length must be known first.
  if (transaction.body.framing.kind === 'chunked' && exchange.request.version === 'HTTP/1.0') {
    collectRequestBody(transaction, (body) => new Relay(transaction, exchange, body).start());
  } else new Relay(transaction, exchange, undefined).start();
}

import type { AccessRecord } from '../base/logger.ts';
import { hideCredentials } from '../base/secrets.ts';
import type { RequestOutcome, RequestRecord } from '../message/request-record.ts';
import type { Transaction } from './transaction.ts';

/** nginx's code for a client that left before it had an answer. */
const CLIENT_LEFT = 499;

/** A request as the Common Log Format shows it: with its whole URL, but without any password. */
export function accessRecord({ connection, head, reply }: Transaction): AccessRecord {
  const { address, tunnel } = connection.client;
  const url = tunnel && head.target.startsWith('/') ? `https://${tunnel.authority}${head.target}` : head.target;
  return {
    client: address,
    requestLine: `${head.method} ${hideCredentials(url)} ${head.version}`,
    status: reply.begun ? reply.status : CLIENT_LEFT,
    bytes: reply.bodyBytes,
  };
}

export function requestRecord(transaction: Transaction, outcome: RequestOutcome, seconds: number): RequestRecord {
  const { client, requestLine, status, bytes } = accessRecord(transaction);
  const [method, url, protocol] = requestLine.split(' ');
  const time = new Date(Date.now() - seconds * 1000).toISOString();
  const { filterSeconds } = transaction;
  return { time, client, method, url, protocol, outcome, status, bytes, seconds, filterSeconds };
}

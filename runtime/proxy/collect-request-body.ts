import { ExchangeError } from '../message/exchange-error.ts';
import type { ResponseHead } from '../message/head.ts';
import { BodyBuffer } from './body-buffer.ts';
import type { Transaction } from './transaction.ts';

const CONTINUE: ResponseHead = { version: 'HTTP/1.1', status: 100, reason: 'Continue', headers: [] };

/** Reads a request's whole body before any server hears of the request. */
export function collectRequestBody(transaction: Transaction, onBody: (body: Buffer) => void): void {
  const { connection, rules, body } = transaction;
  const buffer = new BodyBuffer(connection.context.budget, rules.bufferLimit, body.framing);
  transaction.buffers.push(buffer);

  const onClientInput = (): void => {
    for (let piece = transaction.readBody(); piece; piece = transaction.readBody()) {
      const result = buffer.add(piece);
      if (result === 'over-limit') throw new ExchangeError('bad-request-body', 'it is larger than buffer-limit');
      if (result === 'over-budget') throw new ExchangeError('too-many-connections', 'there is no room for its body');
    }
    connection.channel.hold(false);
    if (!body.done) return;
    transaction.stage = undefined;
    onBody(buffer.bytes);
  };

  if (transaction.awaitsContinue) {
    transaction.continued = true;
    transaction.reply.interim(CONTINUE);
    connection.channel.output.flush();
  }
  transaction.stage = { onClientInput, timeoutFailure: () => 'bad-request-body' };
  onClientInput();
}

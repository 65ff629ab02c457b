import { ExchangeError } from '../message/exchange-error.ts';
import type { ResponseHead } from '../message/head.ts';
import type { Exchange } from '../pipeline/exchange/exchange.ts';
import type { Buffered, Streamed, WholeResponse } from '../pipeline/outcomes.ts';
import { handleResponseBody } from '../pipeline/steps.ts';
import { BodyReader } from '../transport/http1/body-reader.ts';
import { hasTransferCoding, responseFraming } from '../transport/http1/framing.ts';
import type { Channel } from '../transport/net/channel.ts';
import { BodyBuffer } from './body-buffer.ts';
import type { Transaction } from './transaction.ts';

const BUDGET = 'the memory for all bodies';

/** Takes a response's body to the client: as it comes, or whole and through the filters. */
export class ResponseFlow {
  /** The head as the server sent it. */
  readonly received: ResponseHead;
  private readonly transaction: Transaction;
  private readonly exchange: Exchange;
  private readonly plan: Streamed | Buffered;
  private readonly body: BodyReader;
  /** Set for as long as the body is being kept for the filters. */
  private buffer: BodyBuffer | undefined;
  /** The start of a body that streams after all. It counts against the budget until the client has taken it. */
  private spilled: BodyBuffer | undefined;

  /** `method` is that of the request as the server got it. */
  constructor(
    transaction: Transaction,
    exchange: Exchange,
    received: ResponseHead,
    method: string,
    plan: Streamed | Buffered,
  ) {
    const { connection, rules } = transaction;
    const framing = responseFraming(received, method);
    this.transaction = transaction;
    this.exchange = exchange;
    this.received = received;
    this.plan = plan;
    this.body = new BodyReader(framing);
    const tooLarge = framing.kind === 'length' && framing.length > rules.bufferLimit;
    if (plan.kind === 'stream' || tooLarge || hasTransferCoding(framing)) return;
    this.buffer = new BodyBuffer(connection.context.budget, rules.bufferLimit, framing);
    transaction.buffers.push(this.buffer);
  }

  /** Moves what has arrived, and says whether that was all. Throws if the body is malformed or cut short. */
  pump(server: Channel): boolean {
    const { body } = this;
    const { output } = this.transaction.connection.channel;
    if (!output.congested) this.spilled?.release();
    for (let piece = body.read(server.input); piece; piece = body.read(server.input)) this.take(piece);
    if (server.ended) body.inputEnded();
    if (body.done) return true;
    if (server.exhausted) {
      throw new ExchangeError('bad-response', `it was cut short${server.ended ? '' : `: ${server.failure}`}`);
    }
    if (this.buffer === undefined) {
      this.beginStream();
      output.flush();
    }
    server.hold(output.congested);
    return false;
  }

  /** Ends the response, once `pump` has had all of it. */
  complete(): void {
    const { transaction, plan, buffer } = this;
    if (plan.kind === 'buffer' && buffer !== undefined) {
      const startedAt = performance.now();
      const filtered = handleResponseBody(this.exchange, plan, buffer.bytes);
      transaction.after(filtered, (response) => this.sendFiltered(response, buffer, startedAt));
      return;
    }
    this.beginStream();
    transaction.reply.end(this.body.trailers);
    transaction.finish('forwarded');
  }

  private take(piece: Buffer): void {
    if (this.buffer !== undefined) {
      const result = this.buffer.add(piece);
      if (result === 'added') return;
      this.giveUpFiltering(this.buffer, result === 'over-limit' ? 'buffer-limit' : BUDGET);
    }
    this.beginStream();
    this.transaction.reply.write(piece);
  }

  private giveUpFiltering(buffer: BodyBuffer, bound: string): void {
    this.logUnfiltered(bound);
    this.buffer = undefined;
    this.spilled = buffer;
    this.beginStream();
    this.transaction.reply.writeLasting(buffer.bytes);
  }

  private logUnfiltered(bound: string): void {
    const { authority, path } = this.exchange.target;
    this.exchange.environment.log.info?.(`${authority}${path} passes unfiltered: it does not fit into ${bound}`);
  }

  private beginStream(): void {
    const { transaction, plan } = this;
    if (!transaction.reply.begun)
      transaction.reply.begin(plan.head, this.body.framing, plan.keepAlive && transaction.mayPersist);
  }

  private sendFiltered(filtered: WholeResponse, buffer: BodyBuffer, startedAt: number): void {
    const { transaction, plan } = this;
    transaction.filterSeconds = (performance.now() - startedAt) / 1000;
    const fits = buffer.replaceWith(filtered.body);
    if (!fits) this.logUnfiltered(BUDGET);
    transaction.reply.whole(fits ? filtered.head : plan.head, buffer.bytes, plan.keepAlive && transaction.mayPersist);
    transaction.finish('forwarded');
  }
}

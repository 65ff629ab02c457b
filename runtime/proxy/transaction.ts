import { causeOf } from '../base/error-cause.ts';
import { ExchangeError } from '../message/exchange-error.ts';
import type { Failure } from '../message/failure.ts';
import { findHeader, type RequestHead } from '../message/head.ts';
import type { RequestOutcome } from '../message/request-record.ts';
import { canonicalMethod } from '../message/start-line.ts';
import type { Exchange } from '../pipeline/exchange/exchange.ts';
import { errorResponse } from '../pipeline/responses/errors.ts';
import type { LocalResponse } from '../pipeline/responses/local-response.ts';
import { BodyReader } from '../transport/http1/body-reader.ts';
import { NO_BODY, requestFraming } from '../transport/http1/framing.ts';
import { ProtocolError } from '../transport/http1/protocol-error.ts';
import { accessRecord, requestRecord } from './access-record.ts';
import type { BodyBuffer } from './body-buffer.ts';
import type { ClientConnection } from './client-connection.ts';
import type { Rules } from './context.ts';
import { Reply } from './reply.ts';

/** Stands in for a request whose head could not be read. */
export const UNREAD_REQUEST: RequestHead = { method: '-', target: '-', version: 'HTTP/1.1', headers: [] };

/** Reading past a larger body that nobody wants would cost more than a new connection. */
const MAX_SKIPPED_BYTES = 1024 * 1024;
/** A client that has closed its sending side may be waiting, but has more likely left. */
const HALF_CLOSED_SECONDS = 5;

const LOCAL_OUTCOMES = { blocked: 'blocked', redirected: 'redirected', page: 'local', error: 'failed' } as const;

/** The part of the proxy that is at work on a request. */
export interface Stage {
  onClientInput?(): void;
  onClientProgress?(): void;
  /** The proxy is stopping. */
  stop?(): void;
  /** What it means if all falls silent now. */
  timeoutFailure?(): Failure;
  /** The request is over: let go of all that is still held. */
  release?(): void;
}

/** One request on a client's connection, from its head until its response has gone out. */
export class Transaction {
  readonly connection: ClientConnection;
  readonly head: RequestHead;
  /** In capitals. */
  readonly method: string;
  readonly body: BodyReader;
  readonly reply: Reply;
  /** Given back to the budget when the response has gone out. */
  readonly buffers: BodyBuffer[] = [];
  exchange: Exchange | undefined;
  stage: Stage | undefined;
  filterSeconds: number | undefined;
  /** The client has been sent a 100 Continue. */
  continued = false;
  private begunUnder: Rules | undefined;
  private readonly startedAt: number;
  private outcome: RequestOutcome | undefined;
  private over = false;

  /** Throws a `ProtocolError` if the end of the request is in doubt. */
  constructor(connection: ClientConnection, head: RequestHead) {
    const { rules, options } = connection.context;
    this.connection = connection;
    this.begunUnder = rules;
    this.head = head;
    this.method = canonicalMethod(head.method);
    this.body = new BodyReader(this.method === 'CONNECT' ? NO_BODY : requestFraming(head));
    this.reply = new Reply(connection.channel.output, this.method, head.version);
    this.startedAt = options.observer ? performance.now() : 0;
    connection.channel.output.setDelay(0);
    connection.timer.set(rules.patience);
    this.noticeHalfClose();
  }

  get rules(): Rules {
    return this.begunUnder ?? this.connection.context.rules;
  }

  /** The client waits for a 100 Continue before it sends the body. */
  get awaitsContinue(): boolean {
    return !this.continued && this.head.version === 'HTTP/1.1' && findHeader(this.head.headers, 'expect') !== undefined;
  }

  /** Whether the connection could take another request, if this one were answered now. */
  get mayPersist(): boolean {
    const { channel, context } = this.connection;
    const { framing, done } = this.body;
    if (context.stopping || this.method === 'CONNECT') return false;
    if (done) return channel.input.length === 0 || this.rules.settings['tolerate-pipelining'];
    return framing.kind === 'length' && framing.length <= MAX_SKIPPED_BYTES && !this.awaitsContinue;
  }

  /** The next piece of the request's body that has arrived. Throws if it is malformed or cut short. */
  readBody(): Buffer | undefined {
    const { channel, timer } = this.connection;
    try {
      const piece = this.body.read(channel.input);
      if (piece) timer.renew();
      else if (channel.ended && !this.body.done) throw new ProtocolError('it was cut short');
      return piece;
    } catch (error) {
      throw new ExchangeError('bad-request-body', causeOf(error));
    }
  }

  /** Goes on once `work` is done, unless the request is over by then. */
  after<Value>(work: Promise<Value>, proceed: (value: Value) => void): void {
    work.then((value) => this.over || proceed(value)).catch((error) => this.over || this.fail(error));
  }

  answer({ head, body, keepAlive, outcome, delay }: LocalResponse): void {
    this.connection.channel.output.setDelay(delay);
    this.reply.whole(head, body, keepAlive && this.skipArrivedBody() && this.mayPersist);
    this.finish(LOCAL_OUTCOMES[outcome]);
  }

  /** Answers with an error page or, once a response has begun, breaks it off so that the client can tell. */
  fail(error: unknown): void {
    const failure = error instanceof ExchangeError ? error.failure : 'internal-error';
    const cause = causeOf(error);
    this.connection.context.options.log.error?.(`${failure}: ${this.exchange?.target.authority ?? '-'} ${cause}`);
    if (this.over || this.reply.endsByClosing) this.connection.reset();
    else if (!this.reply.begun) this.answer(errorResponse(failure, cause || undefined, this.exchange));
    else {
      this.reply.persistent = false;
      this.finish('failed');
    }
  }

  /** The whole response is in the outbox. */
  finish(outcome: RequestOutcome): void {
    this.conclude(outcome);
    this.connection.timer.set(this.rules.patience);
    this.connection.channel.output.flush();
    this.onClientProgress();
  }

  /** The connection is gone, or has passed into other hands. */
  abandon(): void {
    this.conclude('failed');
    for (const buffer of this.buffers) buffer.release();
  }

  /** A tunnel may last for days, and must not keep the rules that it began with in memory. */
  forgetRules(): void {
    this.begunUnder = undefined;
    this.exchange = undefined;
  }

  /** Tells the observer how the request has turned out, the first time that is known. */
  report(outcome: RequestOutcome): void {
    if (this.outcome !== undefined) return;
    this.outcome = outcome;
    this.connection.context.options.observer?.requestEnded(
      requestRecord(this, outcome, (performance.now() - this.startedAt) / 1000),
    );
  }

  onClientInput(): void {
    this.noticeHalfClose();
    this.stage?.onClientInput?.();
  }

  onClientProgress(): void {
    if (!this.over) this.stage?.onClientProgress?.();
    else if (!this.connection.channel.output.congested) {
      for (const buffer of this.buffers) buffer.release();
      if (this.reply.persistent) this.connection.next(this.body);
      else this.connection.close();
    }
  }

  onTimeout(): void {
    if (this.connection.channel.output.congested || this.outcome === 'tunnelled') this.connection.destroy();
    else this.fail(new ExchangeError(this.stage?.timeoutFailure?.() ?? 'server-timeout'));
  }

  stop(): void {
    this.stage?.stop?.();
  }

  /** Reads past what has come of a body that nobody wants, and says whether that was well formed. */
  private skipArrivedBody(): boolean {
    try {
      while (this.readBody());
      return true;
    } catch {
      return false;
    }
  }

  private noticeHalfClose(): void {
    if (this.connection.channel.ended && !this.over) this.connection.timer.shorten(HALF_CLOSED_SECONDS);
  }

  private conclude(outcome: RequestOutcome): void {
    if (this.over) return;
    this.over = true;
    this.stage?.release?.();
    this.stage = undefined;
    this.report(outcome);
    this.connection.context.options.log.access?.(accessRecord(this));
  }
}

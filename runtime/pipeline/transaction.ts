// The life of one request, in any protocol:
//
//   1. admit      access rules and the proxy's password
//   2. request    the rules run on its head, and on its body if they read that; they may answer it here
//   3. forward    it goes to a server, and its body streams after it
//   4. response   the rules run on the server's head, and may replace the response
//   5. body       the response passes through its stages to the client, or both directions become a tunnel
//   6. record     once both directions have ended, one record says what happened
//
// The steps of the rules themselves are in steps.ts. A failure at any point leads to `abort`.
import type { Timer } from '../base/timers.ts';
import { ExchangeError, UnansweredError } from '../message/exchange-error.ts';
import type { Failure } from '../message/failure.ts';
import { type Framing, NO_BODY, ofLength, UNTIL_CLOSE } from '../message/framing.ts';
import {
  CONNECTION_ESTABLISHED,
  expectsContinue,
  findHeader,
  type RequestHead,
  type ResponseHead,
} from '../message/head.ts';
import type { RequestOutcome } from '../message/request-record.ts';
import {
  type ClientStream,
  type Ending,
  type IncomingRequest,
  PLAIN_ENDING,
  type RequestSink,
  type ResponseSink,
} from '../message/streams.ts';
import { BodyBuffer } from './bodies/body-buffer.ts';
import { bufferLimit } from './bodies/buffer-limit.ts';
import { isMethod } from './exchange/destination.ts';
import type { Exchange } from './exchange/exchange.ts';
import { Reply } from './reply.ts';
import { Report } from './report.ts';
import { errorResponse } from './responses/errors.ts';
import type { LocalResponse } from './responses/local-response.ts';
import type { ActiveRules, Session } from './session.ts';
import { handleInterim, handleRequest, handleRequestBody, handleResponse, handleTrailers } from './steps.ts';

const CONTINUE: ResponseHead = { version: 'HTTP/1.1', status: 100, reason: 'Continue', headers: [] };
const MAX_INTERIM_RESPONSES = 32;

/** One request, from its head until its response has been written. */
export class Transaction implements IncomingRequest {
  private readonly timer: Timer;
  private readonly reply: Reply;
  private readonly report: Report;
  private rules: ActiveRules | undefined;
  private exchange: Exchange | undefined;
  private framing = NO_BODY;
  private server: RequestSink | undefined;
  private connected = false;
  /** The request's body, if it is read whole before any server hears of it. */
  private held: BodyBuffer | undefined;
  /** That body after its filters, until there is a connection for it. */
  private wholeBody: Buffer | undefined;
  private upload: 'unasked' | 'flowing' | 'paused' | 'ended' = 'unasked';
  /** The client has been sent a 100 Continue. */
  private continued = false;
  private interimResponses = 0;
  private isTunnel = false;
  private over = false;

  constructor(
    private readonly session: Session,
    private readonly client: ClientStream,
  ) {
    this.rules = session.rules;
    this.timer = session.timers.add(() => this.onTimeout());
    this.timer.set(session.rules.idleTimeoutSeconds);
    this.report = new Report(session, client.protocol);
    this.reply = new Reply(client, this.timer, {
      resume: () => this.server?.resume(),
      ended: () => this.onReplyEnded(),
      failed: (error) => this.abort(error),
    });
  }

  // 1. Admit

  head(head: RequestHead, framing: Framing): void {
    this.report.request = head;
    this.framing = framing;
    try {
      const admitted = this.session.admit(head);
      if (admitted instanceof Promise) this.after(admitted, (checked) => this.applyRules(checked));
      else this.applyRules(admitted);
    } catch (error) {
      this.abort(error);
    }
  }

  // 2. Request

  private applyRules(head: RequestHead): void {
    const environment = this.rules?.environment;
    if (environment === undefined) throw new ExchangeError('no-rules');
    const outcome = handleRequest(environment, this.session.client, head, this.client.hopByHop);
    this.exchange = outcome.exchange;
    this.report.exchange = outcome.exchange;
    if (outcome.kind === 'answer') this.answer(outcome.response);
    else if (outcome.kind === 'inspect') this.inspect(outcome.exchange);
    // A request that was downgraded cannot be sent in chunks, so its length must be known first.
    else if (
      outcome.kind === 'read-body' ||
      (this.framing.kind === 'chunked' && outcome.exchange.request.version === 'HTTP/1.0')
    ) {
      this.holdBody(outcome.exchange);
    } else this.forward(outcome.exchange, this.framing);
  }

  private holdBody({ environment }: Exchange): void {
    this.held = this.reply.keepUntilWritten(
      new BodyBuffer(this.session.budget, bufferLimit(environment), this.framing),
    );
    if (this.awaitsContinue) this.onInterim(CONTINUE);
    this.upload = 'flowing';
    this.client.resume();
  }

  private get awaitsContinue(): boolean {
    return !this.continued && this.exchange !== undefined && expectsContinue(this.exchange.received);
  }

  data(chunk: Buffer): boolean {
    this.timer.renew();
    if (this.held === undefined) {
      this.upload = this.server?.data(chunk) ? 'flowing' : 'paused';
      return this.upload === 'flowing';
    }
    const result = this.held.add(chunk);
    if (result === 'over-limit') this.abort(new ExchangeError('bad-request-body', 'it is larger than buffer-limit'));
    if (result === 'over-budget')
      this.abort(new ExchangeError('too-many-connections', 'there is no room for its body'));
    return true;
  }

  end(ending: Ending): void {
    const { exchange, held } = this;
    this.upload = 'ended';
    if (exchange && held) {
      this.held = undefined;
      this.after(handleRequestBody(exchange, held.bytes), (outcome) => {
        if (outcome.kind === 'answer') this.answer(outcome.response);
        else {
          this.wholeBody = outcome.body;
          this.forward(exchange, ofLength(outcome.body.length));
        }
      });
      return;
    }
    this.server?.end(handleTrailers(exchange, 'request', ending));
    if (this.reply.ended) this.conclude();
  }

  private answer({ head, body, outcome }: LocalResponse): void {
    this.report.outcome = outcome;
    this.release();
    this.reply.sendLocal(head, body, outcome === 'failed', this.exchange);
  }

  private inspect(exchange: Exchange): void {
    const accept = (): void => this.reply.upgrade(CONNECTION_ESTABLISHED);
    // The client's connection passes to another codec, which has its own timeout, so it hears no more from here.
    this.timer.clear();
    this.session.inspect(exchange, accept).then(
      () => this.conclude('tunnelled'),
      (error) => this.conclude('failed', error),
    );
  }

  // 3. Forward

  private forward(exchange: Exchange, framing: Framing): void {
    if (this.rules === undefined) return;
    this.server = this.session.connect(this.rules.router.originOf(exchange), this.serverEvents());
    this.server.head(exchange.request, framing);
  }

  private serverEvents(): ResponseSink {
    return {
      resume: () => this.resumeUpload(),
      cancel: () => this.stopUpload(),
      interim: (head) => this.onInterim(head),
      head: (head, framing) => this.onResponse(head, framing, false),
      upgrade: (head) => this.onResponse(head, UNTIL_CLOSE, true),
      data: (chunk, owned) => this.reply.data(chunk, owned),
      end: (ending) => this.reply.end(handleTrailers(this.exchange, 'response', ending)),
      abort: (error) => this.abort(error),
    };
  }

  private resumeUpload(): void {
    const { wholeBody } = this;
    this.connected = true;
    this.wholeBody = undefined;
    this.timer.renew();
    if (wholeBody) {
      this.server?.data(wholeBody, true);
      this.server?.end(PLAIN_ENDING);
    }
    if (this.upload === 'ended') return;
    this.upload = 'flowing';
    this.client.resume();
  }

  /** The server has answered, and reads no further. */
  private stopUpload(): void {
    this.upload = 'ended';
    this.client.cancel();
    if (this.reply.ended) this.conclude();
  }

  // 4. Response

  private onInterim(head: ResponseHead): void {
    this.timer.renew();
    if (++this.interimResponses > MAX_INTERIM_RESPONSES) {
      throw new ExchangeError('bad-response', 'it has too many interim responses');
    }
    if (this.exchange === undefined || (head.status === 100 && this.continued)) return;
    this.continued ||= head.status === 100;
    this.client.interim(handleInterim(this.exchange, head));
  }

  private onResponse(head: ResponseHead, framing: Framing, upgrades: boolean): void {
    const { exchange } = this;
    if (exchange === undefined) return;
    const isConnect = isMethod(exchange.received, 'CONNECT');
    if (upgrades && !isConnect && !findHeader(exchange.received.headers, 'upgrade')) {
      throw new ExchangeError('bad-response', 'it switches protocols unasked');
    }
    const outcome = handleResponse(exchange, head, this.session.budget);
    if (outcome.kind === 'answer') this.answer(outcome.response);
    else if (upgrades && outcome.head.status === head.status) this.openTunnel(outcome.head);
    else if (upgrades) this.answer({ head: outcome.head, body: '', outcome: 'failed' });
    // 5. Body
    else this.reply.stream(outcome.head, framing, outcome.stages, exchange);
  }

  private openTunnel(head: ResponseHead): void {
    this.isTunnel = true;
    this.upload = 'unasked';
    this.timer.set(this.session.rules.idleTimeoutSeconds);
    this.reply.upgrade(head);
    this.report.tunnelOpened(head.status);
    // A tunnel may last for days, and must not keep the rules that it began with in memory.
    this.rules = undefined;
    this.exchange = undefined;
  }

  resume(): void {
    this.reply.onDrain();
  }

  private onReplyEnded(): void {
    if (this.upload === 'ended') this.conclude();
  }

  // Failures

  /** Answers with an error page or, once a response has begun, aborts it so that the client can tell. */
  abort(error: unknown): void {
    if (this.over) return;
    const { exchange, reply, report } = this;
    if (reply.ended) {
      this.release();
      this.conclude();
      return;
    }
    report.fail(error);
    if (!reply.begun && !(error instanceof UnansweredError) && !report.isErrorPage) {
      report.errorPageSent();
      this.answer(errorResponse(report.failure ?? 'internal-error', report.cause || undefined, exchange));
      return;
    }
    this.release();
    this.conclude('failed');
    reply.abort(error);
  }

  /** The client is gone. */
  cancel(): void {
    this.server?.cancel();
    this.conclude(this.reply.ended ? undefined : 'failed');
    this.reply.discard();
  }

  shortenTimeout(seconds: number): void {
    this.timer.shorten(seconds);
  }

  private onTimeout(): void {
    if (this.reply.congested) {
      // The client's codec decides how long a client may take to read.
      this.timer.set(this.session.rules.idleTimeoutSeconds);
    } else if (this.isTunnel) {
      if (this.upload !== 'ended') this.server?.end(PLAIN_ENDING);
      this.release();
      if (!this.reply.ended) this.reply.end(PLAIN_ENDING);
      this.conclude();
    } else this.abort(new ExchangeError(this.timeoutFailure()));
  }

  private timeoutFailure(): Failure {
    if (this.held) return 'bad-request-body';
    if (this.server && !this.connected) {
      return this.exchange && this.rules?.router.originOf(this.exchange).route.socks
        ? 'forwarding-failed'
        : 'connect-failed';
    }
    return this.upload === 'flowing' && !this.awaitsContinue ? 'client-timeout' : 'server-timeout';
  }

  /** Goes on once `work` is done, unless the request has been answered or given up by then. */
  private after<Value>(work: Promise<Value>, proceed: (value: Value) => void): void {
    const wanted = (): boolean => !this.over && this.report.outcome === undefined;
    work.then((value) => wanted() && proceed(value)).catch((error) => this.abort(error));
  }

  /** Lets go of the server, and of the rest of the upload. */
  private release(): void {
    this.server?.cancel();
    this.server = undefined;
    this.held = undefined;
    this.upload = 'ended';
    this.client.cancel();
  }

  // 6. Record

  private conclude(outcome?: RequestOutcome, error?: unknown): void {
    if (this.over) return;
    this.over = true;
    this.session.timers.remove(this.timer);
    if (error !== undefined) this.report.fail(error);
    this.report.publish(outcome, this.reply.status, this.reply.bytes);
  }
}

import type { Socket } from 'node:net';
import { type Endpoint, formatEndpoint } from '../base/endpoint.ts';
import { ExchangeError } from '../message/exchange-error.ts';
import type { Client } from '../pipeline/exchange/exchange.ts';
import type { BodyReader } from '../transport/http1/body-reader.ts';
import { createRequestReader } from '../transport/http1/head-reader.ts';
import { HeadTooLargeError, ProtocolError } from '../transport/http1/protocol-error.ts';
import { peerOf, unmapped } from '../transport/net/addresses.ts';
import { Channel, type ChannelListener } from '../transport/net/channel.ts';
import { linger } from '../transport/net/linger.ts';
import type { Timer } from '../transport/net/timers.ts';
import type { ServerTls } from '../transport/tls/server-tls.ts';
import type { AccessRules } from './access/access-rules.ts';
import { mayConnect } from './access/shut-out.ts';
import type { ProxyContext } from './context.ts';
import { serveRequest } from './serve-request.ts';
import { MAX_IDLE_PER_CLIENT, ServerPool } from './server-pool.ts';
import { Transaction, UNREAD_REQUEST } from './transaction.ts';

/** From a head's first byte to its last, however steadily the bytes come. A shorter `socket-timeout` wins. */
const MAX_HEAD_SECONDS = 60;

/** What the requests inside an inspected connection need from its CONNECT. */
export interface Inspected {
  readonly client: ServerTls;
  readonly verify: boolean;
  readonly connectHeaders: readonly string[];
}

/** One client's connection: it reads request heads, and serves them one after another. */
export class ClientConnection implements ChannelListener {
  readonly context: ProxyContext;
  readonly peer: Endpoint;
  readonly timer: Timer;
  readonly pool = new ServerPool(MAX_IDLE_PER_CLIENT);
  channel: Channel;
  client: Client;
  inspected: Inspected | undefined;
  private readonly tcp: Socket;
  private readonly onClosed: () => void;
  private readonly heads = createRequestReader();
  private state: 'new' | 'idle' | 'reading-head' | 'serving' | 'closing' | 'closed' = 'new';
  private transaction: Transaction | undefined;
  /** The rest of the body of a request that has been answered. */
  private unwanted: BodyReader | undefined;
  private admittedUnder: AccessRules | undefined;
  private reading = false;

  constructor(socket: Socket, context: ProxyContext, onClosed: () => void) {
    this.context = context;
    this.tcp = socket;
    this.onClosed = onClosed;
    this.peer = peerOf(socket);
    const listenAddress = formatEndpoint({ host: unmapped(socket.localAddress ?? ''), port: socket.localPort ?? 0 });
    this.client = { address: this.peer.host, listenAddress };
    this.timer = context.timers.add(() => this.onTimeout());
    this.timer.set(context.rules.patience);
    this.channel = new Channel(socket, context.options.log);
    this.channel.listener = this;
  }

  /** Begins to serve, or with a `refusal` answers with that. A client that the access rules keep out hears nothing. */
  start(refusal?: ExchangeError): void {
    if (!this.isAdmitted(() => this.start(refusal))) return;
    if (refusal) this.refuse(refusal);
    else this.readRequests();
  }

  onInput(): void {
    if (this.channel.failure !== undefined) this.destroy();
    else if (this.transaction) this.transaction.onClientInput();
    else if (this.admittedUnder) this.readRequests();
  }

  onProgress(): void {
    this.timer.renew();
    this.transaction?.onClientProgress();
  }

  onFault(error: unknown): void {
    if (this.transaction) this.transaction.fail(error);
    else if (this.state === 'closing' || this.state === 'closed') this.destroy();
    else if (!(error instanceof ProtocolError)) this.refuse(error);
    else
      this.refuse(
        new ExchangeError(error instanceof HeadTooLargeError ? 'head-too-large' : 'bad-request', error.message),
      );
  }

  /** The response has gone out. `unwanted` is the request's body, which may not have been read to its end. */
  next(unwanted: BodyReader): void {
    const { settings } = this.context.rules;
    this.transaction = undefined;
    this.unwanted = unwanted.done ? undefined : unwanted;
    this.state = 'idle';
    this.timer.set(settings['keep-alive-timeout']);
    if (this.context.stopping) this.close();
    else this.readRequests();
  }

  /** Goes on with the requests that come through `secured`, which has taken the socket over. */
  inspect(secured: Socket, client: Client, inspected: Inspected): void {
    this.transaction = undefined;
    this.client = client;
    this.inspected = inspected;
    this.channel = new Channel(secured, this.context.options.log);
    this.channel.listener = this;
    this.state = 'idle';
    this.timer.set(Math.min(MAX_HEAD_SECONDS, this.context.rules.patience));
  }

  /** The proxy is stopping. */
  stop(): void {
    if (this.transaction) this.transaction.stop();
    else if (this.state === 'new' || this.state === 'idle') this.destroy();
  }

  /** Closes once all that was sent has gone out. */
  close(): void {
    this.transaction = undefined;
    this.state = 'closing';
    this.pool.clear();
    this.timer.set(this.context.rules.patience);
    linger(this.channel, this.timer, () => this.destroy());
  }

  /** Breaks the connection in a way that the client cannot take for the end of a response. */
  reset(): void {
    if (this.state !== 'closed') this.channel.reset(this.tcp);
    this.destroy();
  }

  destroy(): void {
    if (this.state === 'closed') return;
    this.state = 'closed';
    if (this.transaction?.reply.endsByClosing || this.channel.output.congested) this.channel.reset(this.tcp);
    this.transaction?.abandon();
    this.transaction = undefined;
    this.channel.destroy();
    this.tcp.destroy();
    this.pool.clear();
    this.context.timers.remove(this.timer);
    const { failure = 'closed by the proxy' } = this.channel;
    this.context.options.log.connect?.(`The connection from ${formatEndpoint(this.peer)} has ended: ${failure}`);
    this.onClosed();
  }

  private get awaitsRequest(): boolean {
    return this.state === 'new' || this.state === 'idle' || this.state === 'reading-head';
  }

  /** Any request may use up a regex's time budget, so other clients get their turn between pipelined ones. */
  private readRequests(): void {
    if (this.reading) return;
    this.reading = true;
    let answered = false;
    try {
      answered = this.awaitsRequest && this.readRequest() && this.awaitsRequest;
    } catch (error) {
      this.onFault(error);
    }
    this.reading = answered && (this.channel.input.length > 0 || this.channel.ended);
    if (this.reading) setImmediate(() => this.resumeReading());
    if (this.awaitsRequest) this.channel.hold(false);
  }

  private resumeReading(): void {
    this.reading = false;
    this.readRequests();
  }

  private readRequest(): boolean {
    const { input } = this.channel;
    const admitted = this.admittedUnder === this.context.rules.access || this.isAdmitted(() => this.readRequests());
    if (!admitted) return false;
    if (this.unwanted && !this.skipUnwanted(this.unwanted)) return false;
    const head = this.heads.read(input);
    if (head === undefined) {
      this.awaitRestOfHead();
      return false;
    }
    this.state = 'serving';
    this.transaction = new Transaction(this, head);
    serveRequest(this.transaction);
    return true;
  }

  private skipUnwanted(body: BodyReader): boolean {
    while (body.read(this.channel.input)) this.timer.renew();
    if (body.done) this.unwanted = undefined;
    else if (this.channel.ended) this.close();
    return body.done;
  }

  private awaitRestOfHead(): void {
    const begun = this.heads.hasBegun(this.channel.input);
    if (this.channel.ended) {
      if (begun) throw new ProtocolError('it ends in the middle of its head');
      this.close();
    } else if (begun && this.state !== 'reading-head') {
      this.state = 'reading-head';
      this.timer.set(Math.min(MAX_HEAD_SECONDS, this.context.rules.patience));
    }
  }

  /** Asked again under each new ruleset. If the answer must wait for a look-up, `retry` is called then. */
  private isAdmitted(retry: () => void): boolean {
    const { rules, options } = this.context;
    if (rules.access.pending) {
      this.admittedUnder = undefined;
      void rules.access.pending.then(() => this.awaitsRequest && retry());
    } else if (mayConnect(rules.access, this.peer, options.log)) this.admittedUnder = rules.access;
    else this.reset();
    return this.admittedUnder === rules.access;
  }

  private onTimeout(): void {
    if (this.transaction) this.transaction.onTimeout();
    else if (this.state === 'idle') this.close();
    else if (this.awaitsRequest && this.admittedUnder) this.refuse(new ExchangeError('client-timeout'));
    else this.destroy();
  }

  /** Answers without having a request. */
  private refuse(error: unknown): void {
    this.state = 'serving';
    this.transaction = new Transaction(this, UNREAD_REQUEST);
    this.transaction.fail(error);
  }
}

import type { LookupFunction, Socket } from 'node:net';
import { type Endpoint, formatEndpoint } from '../base/endpoint.ts';
import { causeOf } from '../base/error-cause.ts';
import type { Logger } from '../base/logger.ts';
import type { Timers } from '../base/timers.ts';
import type { Settings } from '../engine/settings/settings.ts';
import { ExchangeError, UnansweredError } from '../message/exchange-error.ts';
import { findHeader, isHeader, type RequestHead } from '../message/head.ts';
import type { Accept, Connect } from '../message/streams.ts';
import type { BufferBudget } from '../pipeline/bodies/body-buffer.ts';
import type { Client, Exchange } from '../pipeline/exchange/exchange.ts';
import type { ProxyObserver, Session } from '../pipeline/session.ts';
import { Transaction } from '../pipeline/transaction.ts';
import { type ClientCodec, type CodecOwner, headTimeoutSeconds } from '../transport/context.ts';
import type { InspectedOrigin } from '../transport/dial/dialer.ts';
import { Http1ClientConnection } from '../transport/http1/client-connection.ts';
import { Channel } from '../transport/net/channel.ts';
import { Handshake } from '../transport/tls/handshake.ts';
import { MAX_IDLE_PER_CLIENT, MAX_IDLE_PER_HTTP2_CLIENT, ServerPool } from '../transport/upstream/server-pool.ts';
import { type UpstreamContext, UpstreamRequest } from '../transport/upstream/upstream-request.ts';
import type { AccessRules } from './access/access-rules.ts';
import type { Slot } from './access/connection-limit.ts';
import type { PasswordCheck } from './access/password-check.ts';
import { mayConnect } from './access/refuse-client.ts';
import type { ProxyContext, ProxyRules } from './context.ts';

/** The two ends of a client's connection. */
export interface ClientAddresses {
  readonly peer: Endpoint;
  readonly local: Endpoint;
}

/** One client's connection. It joins the codec that reads it to the pipeline, and the pipeline to servers. */
export class ClientConnection implements CodecOwner, Session, UpstreamContext {
  readonly peer: Endpoint;
  readonly log: Logger;
  readonly timers: Timers;
  readonly budget: BufferBudget;
  readonly lookup: LookupFunction | undefined;
  readonly sharedPool: ServerPool;
  readonly ownPool = new ServerPool(MAX_IDLE_PER_CLIENT);
  client: Client;
  /** Its share of the file descriptors. */
  slot: Slot | undefined;
  inspected: InspectedOrigin | undefined;
  private readonly http1: Http1ClientConnection;
  private codec: ClientCodec;
  private admittedUnder: AccessRules | undefined;
  /** The Proxy-Authorization of the latest request, and the passwords that accepted it. */
  private login: { readonly authorization: string; readonly acceptedBy: PasswordCheck | undefined } | undefined;
  private requests = 0;
  private closed = false;

  /** The socket must allow half-open connections. The access rules must have let its client in. */
  constructor(
    socket: Socket,
    { peer, local }: ClientAddresses,
    private readonly context: ProxyContext,
    private readonly onEnded: () => void,
  ) {
    this.peer = peer;
    this.log = context.options.log;
    this.timers = context.timers;
    this.budget = context.budget;
    this.lookup = context.options.lookup;
    this.sharedPool = context.sharedPool;
    this.client = { address: peer.host, listenAddress: formatEndpoint(local) };
    this.admittedUnder = context.rules.access;
    this.http1 = new Http1ClientConnection(Channel.accepted(socket, this.log), this);
    this.codec = this.http1;
  }

  get rules(): ProxyRules {
    return this.context.rules;
  }

  get settings(): Settings {
    return this.context.rules.settings;
  }

  get observer(): ProxyObserver | undefined {
    return this.context.options.observer;
  }

  get stopping(): boolean {
    return this.context.stopping;
  }

  /** No request is under way. */
  get idle(): boolean {
    return this.codec.idle;
  }

  /** Answers with an error page before any request. */
  refuse(error: ExchangeError): void {
    this.http1.refuse(error);
  }

  /** The proxy is stopping. */
  stop(): void {
    this.codec.stop();
  }

  destroy(): void {
    this.codec.destroy();
  }

  /** Ends the connection if the access rules or the passwords in force would no longer let it in. */
  async recheck(): Promise<void> {
    const { passwords } = this.context.options;
    await this.rules.access.pending;
    const admitted = mayConnect(this.rules.access, this.peer, this.log);
    if (!admitted || (passwords && this.login && !(await passwords(this.login.authorization, this.peer.host))))
      this.destroy();
  }

  readonly accept: Accept = (stream) => {
    this.requests++;
    return new Transaction(this, stream);
  };

  readonly connect: Connect = (origin, response) => new UpstreamRequest(this, origin, response);

  allows(server: Endpoint): boolean {
    return this.rules.access.allows(this.peer, server);
  }

  countSocket(socket: Socket): boolean {
    if (this.slot === undefined || this.slot.addServerSocket(socket)) return true;
    this.ownPool.clear();
    return this.slot.addServerSocket(socket);
  }

  isLoop(socket: Socket, port: number): boolean {
    return this.context.isLoop(socket, port);
  }

  admit(head: RequestHead): RequestHead | Promise<RequestHead> {
    const { access } = this.rules;
    if (this.admittedUnder !== access) {
      if (access.pending) return access.pending.then(() => this.admit(head));
      if (!mayConnect(access, this.peer, this.log)) throw new UnansweredError('access-denied');
      this.admittedUnder = access;
    }
    const { passwords } = this.context.options;
    // The CONNECT of an inspected connection has given the password for all of it, for as long as that stays right.
    if (passwords === undefined || (this.inspected && this.login?.acceptedBy === passwords)) return head;
    const authorization =
      (this.inspected ? this.login?.authorization : findHeader(head.headers, 'proxy-authorization')) ?? '';
    const proceed = (right: boolean): RequestHead => {
      if (!right && this.inspected) setImmediate(() => this.destroy());
      if (!right)
        throw this.inspected ? new UnansweredError('password-required') : new ExchangeError('password-required');
      this.login = { authorization, acceptedBy: passwords };
      return { ...head, headers: head.headers.filter((line) => !isHeader(line, 'proxy-authorization')) };
    };
    const verdict = passwords(authorization, this.peer.host);
    return typeof verdict === 'boolean' ? proceed(verdict) : verdict.then(proceed);
  }

  /** No server is contacted yet. */
  async inspect({ target, actions, request }: Exchange, accept: () => void): Promise<void> {
    const { inspector } = this.context;
    const prepared = await inspector
      .load(this.settings)
      .then(async ({ clients, servers }) => ({
        secureContext: await clients.contextFor(target.host),
        servers,
        http2: this.settings['enable-http2'] ? await import('../transport/http2/codecs.ts') : undefined,
      }))
      .catch((error) => new ExchangeError('inspection-failed', causeOf(error)));
    if (this.closed) return;
    accept();
    // As in Privoxy, a connection that cannot be inspected is accepted and then closed. It never passes unseen.
    if (prepared instanceof ExchangeError) {
      this.http1.close();
      throw prepared;
    }
    const handshake = new Handshake(this.http1.detach(), this, headTimeoutSeconds(this.settings));
    this.codec = handshake;
    const inside = await handshake.run(prepared.secureContext, prepared.http2 !== undefined).catch((error) => {
      if (error.failure === 'certificate-refused') inspector.noteRefusal(target.host, this.peer.host);
      throw error;
    });
    if (inside === undefined) return;
    const secure = !(inside instanceof Channel);
    const tunnel = { ...target, scheme: secure ? 'https' : 'http' } as const;
    const { address, listenAddress } = this.client;
    this.client = { address, listenAddress, tunnel, ignoresCertificateErrors: actions.on['ignore-certificate-errors'] };
    this.inspected = { secure, tls: prepared.servers, http2: prepared.http2, connectHeaders: request.headers };
    if (!(inside instanceof Channel) && inside.secured.alpnProtocol === 'h2' && prepared.http2) {
      this.ownPool.capacity = MAX_IDLE_PER_HTTP2_CLIENT;
      this.codec = new prepared.http2.Http2ClientConnection(inside, this, `${this.peer.host} for ${target.authority}`);
      return;
    }
    const channel = inside instanceof Channel ? inside : Channel.secured(inside, this.log);
    this.codec = new Http1ClientConnection(channel, this, true);
    // The CONNECT's record comes before those of the requests inside it.
    setImmediate(() => channel.notify('onInput'));
  }

  onClosed(cause: string): void {
    if (this.closed) return;
    this.closed = true;
    this.ownPool.clear();
    const { host, port } = this.peer;
    this.log.connect?.(
      `Closing client socket ${port}. The connection from ${host} has ended: ${cause}. Requests received: ${this.requests}.`,
    );
    this.onEnded();
  }
}

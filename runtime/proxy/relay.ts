import { type Endpoint, formatEndpoint } from '../base/endpoint.ts';
import { ExchangeError } from '../message/exchange-error.ts';
import type { Failure } from '../message/failure.ts';
import { findHeader, type ResponseHead } from '../message/head.ts';
import { canonicalMethod } from '../message/start-line.ts';
import { responseDelay } from '../pipeline/exchange/delay.ts';
import type { Exchange } from '../pipeline/exchange/exchange.ts';
import type { KeyedRoute } from '../pipeline/router.ts';
import { handleResponse } from '../pipeline/steps.ts';
import { Dialer } from '../transport/dial/dialer.ts';
import { targetForParent, withParentCredentials } from '../transport/dial/parent.ts';
import {
  type Framing,
  isEmpty,
  isFramedInTwoWays,
  isPersistent,
  ofLength,
  withFraming,
} from '../transport/http1/framing.ts';
import { createResponseReader } from '../transport/http1/head-reader.ts';
import { writeBodyEnd, writeBodyPiece, writeHead } from '../transport/http1/message-writer.ts';
import { ProtocolError } from '../transport/http1/protocol-error.ts';
import type { Channel, ChannelListener } from '../transport/net/channel.ts';
import { ResponseFlow } from './response-flow.ts';
import { idleSeconds, isPersonal, ServerConnection, type ServerPool } from './server-pool.ts';
import type { Stage, Transaction } from './transaction.ts';
import { CONNECTION_ESTABLISHED, Tunnel } from './tunnel.ts';

/** RFC 9110, section 9.2.2: only these may be sent again without asking. */
const IDEMPOTENT = new Set(['GET', 'HEAD', 'OPTIONS', 'TRACE', 'PUT', 'DELETE']);
const MAX_INTERIM_RESPONSES = 32;

/** Takes a request to its server and reads the head of the response, which a `ResponseFlow` or a `Tunnel` follows. */
export class Relay implements Stage, ChannelListener {
  private readonly transaction: Transaction;
  private readonly exchange: Exchange;
  /** The request's body, if it has been read whole. Otherwise it streams. */
  private readonly wholeBody: Buffer | undefined;
  private readonly framing: Framing;
  /** As it is sent, in capitals. */
  private readonly method: string;
  private readonly route: KeyedRoute;
  private readonly heads = createResponseReader();
  private dialer: Dialer | undefined;
  private server: ServerConnection | undefined;
  private reused = false;
  private sent = false;
  private interimResponses = 0;
  private flow: ResponseFlow | undefined;

  constructor(transaction: Transaction, exchange: Exchange, wholeBody: Buffer | undefined) {
    this.transaction = transaction;
    this.exchange = exchange;
    this.wholeBody = wholeBody;
    this.framing = wholeBody ? ofLength(wholeBody.length) : transaction.body.framing;
    this.method = canonicalMethod(exchange.request.method);
    this.route = transaction.rules.router.routeTo(exchange.target, exchange.actions.on['forward-override']);
  }

  start(): void {
    const { transaction } = this;
    const { target } = this.exchange;
    const { log } = transaction.connection.context.options;
    transaction.stage = this;
    log.request?.(`${target.authority}${target.path}`);
    const idle = this.method === 'CONNECT' ? undefined : this.takeIdle();
    if (idle && this.allows(idle.address)) {
      log.connect?.(`Reusing the connection to ${formatEndpoint(idle.address)} for ${target.authority}`);
      this.reused = true;
      this.send(idle);
    } else {
      idle?.close();
      this.dial();
    }
  }

  onInput(): void {
    const { server, transaction } = this;
    if (server === undefined) return;
    transaction.connection.timer.renew();
    if (this.flow === undefined) this.readHeads(server);
    if (this.flow === undefined || this.server !== server || !this.flow.pump(server.channel)) return;
    // The server is done with, and free for others while filters run.
    this.retire(server, this.flow.received);
    this.flow.complete();
  }

  onProgress(): void {
    this.transaction.connection.timer.renew();
    this.onClientInput();
  }

  onFault(error: unknown): void {
    this.transaction.fail(error instanceof ProtocolError ? new ExchangeError('bad-response', error.message) : error);
  }

  onClientInput(): void {
    if (this.server && !this.sent) this.sendBody(this.server.channel);
  }

  onClientProgress(): void {
    if (this.flow) this.server?.channel.hold(this.transaction.connection.channel.output.congested);
  }

  timeoutFailure(): Failure {
    if (this.dialer) return this.route.socks ? 'forwarding-failed' : 'connect-failed';
    const waitsForClient = this.server && !this.sent && !this.server.channel.output.congested;
    return waitsForClient && !this.transaction.awaitsContinue ? 'client-timeout' : 'server-timeout';
  }

  release(): void {
    this.dialer?.cancel();
    this.server?.close();
    this.server = undefined;
  }

  private takeIdle(): ServerConnection | undefined {
    const { connection, rules } = this.transaction;
    const key = this.connectionKey();
    const own = connection.pool.take(key);
    return own ?? (rules.settings['connection-sharing'] ? connection.context.sharedPool.take(key) : undefined);
  }

  private poolFor(server: ServerConnection): ServerPool {
    const { connection, rules } = this.transaction;
    server.personal ||= !rules.settings['connection-sharing'] || isPersonal(this.exchange.request, this.framing);
    return server.personal ? connection.pool : connection.context.sharedPool;
  }

  /** The proxy itself speaks TLS to the server. */
  private get secure(): boolean {
    return this.exchange.target.scheme === 'https' && this.method !== 'CONNECT';
  }

  private connectionKey(): string {
    const { route, secure } = this;
    const { host, port } = this.exchange.target;
    if (route.parent && !secure) return route.key;
    return `${route.key} ${host} ${port} ${secure ? this.transaction.connection.inspected?.verify : 'plain'}`;
  }

  private allows(address: Endpoint): boolean {
    return this.transaction.rules.access.allows(this.transaction.connection.peer, address);
  }

  private dial(): void {
    const { transaction, route } = this;
    const { context, inspected } = transaction.connection;
    if (this.secure && !inspected) throw new ExchangeError('bad-request', 'an https URL needs a CONNECT');
    this.dialer = new Dialer({
      route,
      target: this.exchange.target,
      tls: this.secure ? inspected : undefined,
      retries: transaction.rules.settings['forwarded-connect-retries'],
      log: context.options.log,
      lookup: context.options.lookup,
      allows: (address) => this.allows(address),
      isLoop: (socket) => context.isLoop(socket),
    });
    transaction.after(this.dialer.dial(), (dialled) => {
      const server = new ServerConnection(dialled, this.connectionKey(), context.timers);
      this.dialer = undefined;
      if (this.method === 'CONNECT' && !route.parent) new Tunnel(transaction, server).open(CONNECTION_ESTABLISHED);
      else {
        this.send(server);
        // The server may have spoken, or left, while it had no listener.
        server.channel.notify('onInput');
      }
    });
  }

  private send(server: ServerConnection): void {
    const { request, target } = this.exchange;
    const { channel } = server;
    const parent = this.secure ? undefined : this.route.parent;
    const url = parent ? targetForParent(this.method, target) : target.path;
    const headers = withFraming(
      parent ? withParentCredentials(request.headers, parent) : request.headers,
      this.framing,
    );
    this.server = server;
    channel.listener = this;
    writeHead(channel.output, `${request.method} ${url} ${request.version}`, headers);
    if (this.wholeBody) channel.output.sendLasting(this.wholeBody);
    this.sendBody(channel);
  }

  private sendBody({ output }: Channel): void {
    const { transaction, framing } = this;
    for (let piece = transaction.readBody(); piece; piece = transaction.readBody())
      writeBodyPiece(output, framing, piece);
    this.sent = transaction.body.done;
    if (this.sent) writeBodyEnd(output, framing, transaction.body.trailers);
    output.flush();
    transaction.connection.channel.hold(!this.sent && output.congested);
  }

  private readHeads(server: ServerConnection): void {
    const { channel } = server;
    let head = this.heads.read(channel.input);
    for (; head && head.status < 200 && head.status !== 101; head = this.heads.read(channel.input))
      this.relayInterim(head);
    if (head) this.beginResponse(head, server);
    else if (channel.exhausted) this.recover(channel);
  }

  private relayInterim(head: ResponseHead): void {
    const { transaction } = this;
    if (++this.interimResponses > MAX_INTERIM_RESPONSES) throw new ProtocolError('it has too many interim responses');
    if (head.status === 100 && transaction.continued) return;
    transaction.continued ||= head.status === 100;
    transaction.reply.interim(head);
    transaction.connection.channel.output.flush();
  }

  /** The server has left without an answer. One that was idle may just have closed as our request set out. */
  private recover(channel: Channel): void {
    if (this.heads.hasBegun(channel.input)) throw new ProtocolError('its head was cut short');
    const repeatable = IDEMPOTENT.has(this.method) && (this.wholeBody !== undefined || isEmpty(this.framing));
    if (!this.reused || !repeatable || this.interimResponses > 0) {
      throw new ExchangeError('no-server-data', channel.ended ? '' : (channel.failure ?? ''));
    }
    this.transaction.connection.context.options.log.connect?.('The reused connection was closed: trying a new one');
    this.reused = false;
    this.release();
    this.dial();
  }

  private beginResponse(head: ResponseHead, server: ServerConnection): void {
    const { transaction, exchange, method } = this;
    if (head.status === 101 && !this.mayUpgrade()) throw new ProtocolError('it switches protocols unasked');
    if (method === 'CONNECT' && head.status < 300) {
      this.handOver(server, head);
      return;
    }
    // A parent's refusal of a CONNECT is passed on as it is.
    const outcome =
      method === 'CONNECT' ? ({ kind: 'stream', head, keepAlive: false } as const) : handleResponse(exchange, head);
    if (outcome.kind === 'answer') transaction.answer(outcome.response);
    else if (head.status === 101 && outcome.head.status === 101) this.handOver(server, outcome.head);
    else {
      transaction.connection.channel.output.setDelay(responseDelay(exchange.actions));
      this.flow = new ResponseFlow(transaction, exchange, head, method, outcome);
    }
  }

  private mayUpgrade(): boolean {
    const asked = [this.transaction.head, this.exchange.request].every(({ headers }) => findHeader(headers, 'upgrade'));
    return asked && this.sent;
  }

  private handOver(server: ServerConnection, head: ResponseHead): void {
    this.server = undefined;
    new Tunnel(this.transaction, server).open(head);
  }

  /** Keeps the connection only if both messages have ended cleanly, with no byte to spare. */
  private retire(server: ServerConnection, response: ResponseHead): void {
    const { channel } = server;
    const clean = this.sent && channel.input.length === 0 && !channel.exhausted && !channel.output.congested;
    const ordinary = this.method !== 'CONNECT' && response.status !== 101 && !isFramedInTwoWays(response);
    const wanted = clean && ordinary && isPersistent(response) && isPersistent(this.exchange.request);
    const seconds = wanted ? idleSeconds(response, this.transaction.rules.settings) : 0;
    this.server = undefined;
    if (seconds > 0) this.poolFor(server).put(server, seconds);
    else server.close();
  }
}

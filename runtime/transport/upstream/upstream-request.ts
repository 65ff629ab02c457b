import { formatEndpoint } from '../../base/endpoint.ts';
import { ExchangeError, UnansweredError } from '../../message/exchange-error.ts';
import { type Framing, NO_BODY } from '../../message/framing.ts';
import { CONNECTION_ESTABLISHED, type RequestHead, type ResponseHead } from '../../message/head.ts';
import { canonicalMethod } from '../../message/start-line.ts';
import type { Ending, Origin, RequestSink, ResponseSink } from '../../message/streams.ts';
import { idleTimeoutSeconds, type TransportContext } from '../context.ts';
import { type DialContext, Dialer, type Dialled } from '../dial/dialer.ts';
import { targetForParent, withParentCredentials } from '../dial/parent.ts';
import { type ConnectionLease, Http1ServerStream } from '../http1/server-stream.ts';
import { Replay } from './replay.ts';
import { idleSeconds, isPersonal } from './reuse.ts';
import { ServerConnection, type ServerPool } from './server-pool.ts';

/** What the requests of one client's connection share on their way to servers. */
export interface UpstreamContext extends TransportContext, DialContext {
  readonly ownPool: ServerPool;
  /** For `connection-sharing`. */
  readonly sharedPool: ServerPool;
}

/** One request on its way to a server. It finds or dials a connection, and repeats the request where that is safe. */
export class UpstreamRequest implements RequestSink, ConnectionLease {
  private request!: RequestHead;
  private replay!: Replay;
  private method = '';
  private framing = NO_BODY;
  private key = '';
  private dialer: Dialer | undefined;
  private connection!: ServerConnection;
  private stream: RequestSink | undefined;
  private reused = false;
  private cancelled = false;

  constructor(
    private readonly context: UpstreamContext,
    private readonly origin: Origin,
    private readonly response: ResponseSink,
  ) {}

  head(head: RequestHead, framing: Framing): void {
    const { context, origin } = this;
    this.method = canonicalMethod(head.method);
    this.framing = framing;
    this.replay = new Replay(this.method);
    this.request = this.addressed(head);
    this.key = this.poolKey();
    context.log.connect?.(`to ${origin.target.authority}`);
    const idle = this.takeIdle();
    if (idle === undefined) this.dial();
    else {
      context.log.connect?.(
        `Reusing server socket ${idle.channel.socket.localPort} connected to ${formatEndpoint(idle.address)}.`,
      );
      this.reused = true;
      this.send(idle);
    }
  }

  data(chunk: Buffer, owned?: boolean): boolean {
    this.replay.add(chunk, owned);
    return this.stream?.data(chunk, owned) ?? false;
  }

  end(ending: Ending): void {
    this.replay.ending = ending;
    this.stream?.end(ending);
  }

  abort(): void {
    this.cancel();
  }

  resume(): void {
    this.stream?.resume();
  }

  cancel(): void {
    this.cancelled = true;
    this.dialer?.cancel();
    this.stream?.cancel();
  }

  keep(response: ResponseHead): void {
    const { connection, context, request } = this;
    const { settings } = context;
    const seconds = idleSeconds(request, response, settings);
    context.log.header?.("Keeping the server header 'Connection: keep-alive' around.");
    connection.personal ||= !settings['connection-sharing'] || isPersonal(request, this.framing);
    if (seconds > 0) (connection.personal ? context.ownPool : context.sharedPool).put(connection, seconds);
    else connection.close();
  }

  linger(): void {
    this.connection.linger(idleTimeoutSeconds(this.context.settings));
  }

  destroy(): void {
    this.connection.close();
  }

  /** A connection that was idle may have closed just as the request set out. */
  unanswered(cause: string): void {
    this.destroy();
    this.stream = undefined;
    if (!this.reused) this.response.abort(new ExchangeError('no-server-data', cause));
    else if (!this.replay.possible)
      this.response.abort(new UnansweredError('no-server-data', 'the server closed a reused connection'));
    else {
      this.context.log.connect?.('The reused connection was closed: trying a new one');
      this.reused = false;
      this.dial();
    }
  }

  /** The proxy itself speaks TLS to the server. */
  private get secure(): boolean {
    return this.origin.target.scheme === 'https' && this.method !== 'CONNECT';
  }

  /** The request is meant for the server alone, so an HTTP parent is asked for a tunnel. */
  private get tunnelled(): boolean {
    return this.secure || this.context.inspected?.secure === false;
  }

  private addressed({ method, version, headers }: RequestHead): RequestHead {
    const { route, target } = this.origin;
    const parent = this.tunnelled ? undefined : route.parent;
    if (parent === undefined) return { method, target: target.path, version, headers };
    return {
      method,
      target: targetForParent(this.method, target),
      version,
      headers: withParentCredentials(headers, parent),
    };
  }

  private poolKey(): string {
    const { route, target, verify } = this.origin;
    if (route.parent && !this.tunnelled) return this.method === 'CONNECT' ? `${route.key} CONNECT` : route.key;
    return `${route.key} ${target.host} ${target.port} ${this.secure ? verify : 'plain'}`;
  }

  private takeIdle(): ServerConnection | undefined {
    const { context, key } = this;
    if (this.isBareTunnel) return undefined;
    const idle =
      context.ownPool.take(key) ?? (context.settings['connection-sharing'] ? context.sharedPool.take(key) : undefined);
    if (idle === undefined || context.allows(idle.address)) return idle;
    idle.close();
    return undefined;
  }

  /** A CONNECT that no parent has to hear of. */
  private get isBareTunnel(): boolean {
    return this.method === 'CONNECT' && !this.origin.route.parent;
  }

  private dial(): void {
    const { context, origin, secure, tunnelled } = this;
    this.dialer = new Dialer(context, {
      ...origin,
      secure,
      tunnelled,
      retries: context.settings['forwarded-connect-retries'],
    });
    this.dialer
      .dial()
      .then((dialled) => this.onDialled(dialled))
      .catch((error) => this.cancelled || this.response.abort(error));
  }

  private onDialled({ channel, address }: Dialled): void {
    const { context } = this;
    const connection = new ServerConnection(channel, address, this.key, context.timers);
    this.dialer = undefined;
    context.log.connect?.(
      `Created new connection to ${formatEndpoint(address)} on socket ${channel.socket.localPort}.`,
    );
    if (this.cancelled) connection.close();
    else if (this.isBareTunnel) this.lease(connection).openTunnel(CONNECTION_ESTABLISHED);
    else {
      this.send(connection);
      // The server may have spoken, or left, while it had no listener.
      channel.notify('onInput');
    }
  }

  private lease(connection: ServerConnection): Http1ServerStream {
    const stream = new Http1ServerStream(connection.channel, this.response, this);
    this.connection = connection;
    this.stream = stream;
    return stream;
  }

  private send(connection: ServerConnection): void {
    const stream = this.lease(connection);
    stream.head(this.request, this.framing);
    this.replay.sendTo(stream);
    // Only a request on a reused connection is ever repeated.
    if (!this.reused) this.replay.forget();
    this.response.resume();
  }
}

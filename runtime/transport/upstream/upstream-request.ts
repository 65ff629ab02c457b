import { formatEndpoint } from '../../base/endpoint.ts';
import { ExchangeError, RefusedError, UnansweredError } from '../../message/exchange-error.ts';
import { type Framing, NO_BODY } from '../../message/framing.ts';
import { CONNECTION_ESTABLISHED, findHeader, type RequestHead, type ResponseHead } from '../../message/head.ts';
import { canonicalMethod } from '../../message/start-line.ts';
import type { Ending, Origin, RequestSink, ResponseSink } from '../../message/streams.ts';
import { idleTimeoutSeconds, type TransportContext } from '../context.ts';
import { type DialContext, Dialer, type Dialled } from '../dial/dialer.ts';
import { targetForParent, withParentCredentials } from '../dial/parent.ts';
import { type ConnectionLease, Http1ServerStream } from '../http1/server-stream.ts';
import type { Http2ServerSession } from '../http2/server-session.ts';
import type { Silence } from '../http2/server-stream.ts';
import { Channel } from '../net/channel.ts';
import { NoCommonProtocolError } from '../tls/server-tls.ts';
import { Replay } from './replay.ts';
import { idleSeconds, isPersonal, logsInConnection } from './reuse.ts';
import { ServerConnection, type ServerPool } from './server-pool.ts';
import { isSession, type SiteTable } from './site-table.ts';

const MAX_ATTEMPTS = 3;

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
  private connection!: ServerConnection;
  private method = '';
  private framing = NO_BODY;
  private key = '';
  private mayUseHttp2 = false;
  private dialer: Dialer | undefined;
  private stream: RequestSink | undefined;
  private reused = false;
  private attempts = 0;
  private cancelled = false;

  constructor(
    private readonly context: UpstreamContext,
    private readonly origin: Origin,
    private readonly response: ResponseSink,
  ) {}

  head(head: RequestHead, framing: Framing): void {
    this.method = canonicalMethod(head.method);
    this.framing = framing;
    this.replay = new Replay(this.method);
    this.request = this.addressed(head);
    this.key = this.poolKey();
    this.mayUseHttp2 = this.offersHttp2 && !needsHttp1(head) && this.fitsHttp2;
    if (this.offersHttp2 && logsInConnection(head)) this.context.ownPool.sites.set(this.key, 'http1-required');
    this.context.log.connect?.(`to ${this.origin.target.authority}`);
    this.findConnection();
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

  unanswered(cause: string): void {
    this.destroy();
    this.onSilence('closed', cause);
  }

  /** The proxy itself speaks TLS to the server. */
  private get secure(): boolean {
    return this.origin.target.scheme === 'https' && this.method !== 'CONNECT';
  }

  /** The request is meant for the server alone, so an HTTP parent is asked for a tunnel. */
  private get tunnelled(): boolean {
    return this.secure || this.context.inspected?.secure === false;
  }

  /** A CONNECT that is sent to no parent. */
  private get isBareTunnel(): boolean {
    return this.method === 'CONNECT' && !this.origin.route.parent;
  }

  private get offersHttp2(): boolean {
    return this.secure && this.context.inspected?.http2 !== undefined;
  }

  private get fitsHttp2(): boolean {
    return this.context.inspected?.http2?.fitsHttp2(this.request.headers, this.request.target) ?? false;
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

  /** A shared HTTP/2 connection that other clients have filled must not hold this one back. */
  private sites(): SiteTable {
    const { ownPool, sharedPool, settings } = this.context;
    if (!settings['connection-sharing'] || ownPool.sites.get(this.key) !== undefined) return ownPool.sites;
    const shared = sharedPool.sites.get(this.key);
    return isSession(shared) && (shared.full || !this.context.allows(shared.address))
      ? ownPool.sites
      : sharedPool.sites;
  }

  private findConnection(): void {
    const { context, key } = this;
    const sites = this.mayUseHttp2 ? this.sites() : undefined;
    const site = sites?.get(key);
    if (site === 'http1-required') this.mayUseHttp2 = false;
    if (site instanceof Promise) this.after(site, () => this.findConnection());
    else if (isSession(site) && context.allows(site.address)) this.sendHttp2(site, true);
    else {
      const idle = this.attempts === 0 ? this.takeIdle() : undefined;
      if (idle) this.sendHttp1(idle, true);
      else this.dial(site === undefined ? sites : undefined);
    }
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

  /** With `sites`, this is the first connection to the site, and further requests wait to learn its protocol. */
  private dial(sites: SiteTable | undefined): void {
    const { context, origin, secure, tunnelled, key } = this;
    const retries = context.settings['forwarded-connect-retries'];
    this.dialer = new Dialer(context, { origin, key, secure, tunnelled, retries, http2: this.mayUseHttp2 });
    const dialled = this.dialer.dial().then((connection) => this.onDialled(connection));
    if (sites) {
      const handshake = dialled.then(undefined, (error) => {
        if (sites.get(key) === handshake) sites.set(key, undefined);
        if (!this.cancelled) throw error;
      });
      handshake.catch(() => undefined);
      sites.set(key, handshake);
    }
    dialled.catch((error) => this.onDialFailure(error));
  }

  private onDialFailure(error: unknown): void {
    if (this.cancelled) return;
    // The request would have preferred HTTP/1.1, but the site has only HTTP/2.
    if (
      error instanceof NoCommonProtocolError &&
      this.offersHttp2 &&
      !this.mayUseHttp2 &&
      ++this.attempts < MAX_ATTEMPTS
    ) {
      this.mayUseHttp2 = true;
      this.dial(undefined);
    } else this.response.abort(error);
  }

  /** Gives a promise if the connection is not yet ready for other requests. */
  private onDialled({ transport, address }: Dialled): Promise<void> | undefined {
    const { context, key } = this;
    const sites = this.mayUseHttp2 ? this.sites() : undefined;
    const tcp = transport instanceof Channel ? transport.tcp : transport.beneath;
    this.dialer = undefined;
    context.log.connect?.(`Created new connection to ${formatEndpoint(address)} on socket ${tcp.localPort}.`);
    if (transport instanceof Channel) {
      const connection = new ServerConnection(transport, address, key, context.timers);
      if (sites?.get(key) instanceof Promise) sites.set(key, 'http1-chosen');
      if (this.cancelled) connection.close();
      else if (this.isBareTunnel) this.lease(connection).openTunnel(CONNECTION_ESTABLISHED);
      else this.sendHttp1(connection, false);
    } else if (context.inspected?.http2) {
      const session = new context.inspected.http2.Http2ServerSession(transport, address, context);
      if (!this.cancelled) this.sendHttp2(session, false);
      return sites?.add(key, session);
    }
    return undefined;
  }

  private lease(connection: ServerConnection): Http1ServerStream {
    const stream = new Http1ServerStream(connection.channel, this.response, this);
    this.connection = connection;
    this.stream = stream;
    return stream;
  }

  private sendHttp1(connection: ServerConnection, reused: boolean): void {
    const { channel, address } = connection;
    if (reused)
      this.context.log.connect?.(
        `Reusing server socket ${channel.tcp.localPort} connected to ${formatEndpoint(address)}.`,
      );
    this.send(this.lease(connection), reused);
    if (reused) return;
    this.replay.forget();
    // The server may have spoken, or left, while it had no listener.
    channel.notify('onInput');
  }

  private sendHttp2(session: Http2ServerSession, reused: boolean): void {
    if (reused) this.context.log.connect?.(`Found reusable socket for HTTP/2 to ${formatEndpoint(session.address)}.`);
    this.send(
      session.request(this.origin.target.authority, this.response, (why) => this.onSilence(why, '')),
      reused,
    );
  }

  private send(stream: RequestSink, reused: boolean): void {
    stream.head(this.request, this.framing);
    this.stream = stream;
    this.reused = reused;
    this.attempts++;
    this.replay.sendTo(stream);
    this.response.resume();
  }

  /**
   * A connection that was idle may have closed just as the request set out. Only an idempotent request is repeated. The
   * client of any other gets no answer, as if it had met that close itself, and so makes the decision.
   */
  private onSilence(why: Silence, cause: string): void {
    this.stream = undefined;
    if (why === 'http1-required' || why === 'malformed') this.sites().set(this.key, 'http1-required');
    if (why === 'closed' && !this.reused) this.response.abort(new ExchangeError('no-server-data', cause));
    else if (this.replay.possible && this.attempts < MAX_ATTEMPTS) {
      this.context.log.connect?.('The server has not answered on this connection: trying another');
      this.after(Promise.resolve(), () => this.findConnection());
    } else if (why === 'closed')
      this.response.abort(new UnansweredError('no-server-data', 'the server closed a reused connection'));
    else if (why === 'malformed')
      this.response.abort(new ExchangeError('bad-response', 'it breaks the rules of HTTP/2'));
    else this.response.abort(new RefusedError('no-server-data', 'the server refused the stream'));
  }

  private after(work: Promise<void>, proceed: () => void): void {
    work.then(() => this.cancelled || proceed()).catch((error) => this.cancelled || this.response.abort(error));
  }
}

/** HTTP/2 has no upgrades, no login of a whole connection, and no version to downgrade. */
function needsHttp1(head: RequestHead): boolean {
  return head.version === 'HTTP/1.0' || findHeader(head.headers, 'upgrade') !== undefined || logsInConnection(head);
}

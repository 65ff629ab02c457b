import { isIP, type LookupFunction, type Socket } from 'node:net';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { type Endpoint, formatEndpoint } from '../../base/endpoint.ts';
import { causeOf } from '../../base/error-cause.ts';
import type { Logger } from '../../base/logger.ts';
import { ExchangeError } from '../../message/exchange-error.ts';
import type { SocksServer } from '../../message/route.ts';
import type { Origin } from '../../message/streams.ts';
import { resolveHost } from '../net/addresses.ts';
import { Channel, type Secured } from '../net/channel.ts';
import { createSocket } from '../net/create-socket.ts';
import { onMissingCloseNotify } from '../tls/close-notify.ts';
import type { ServerTls } from '../tls/server-tls.ts';
import { tunnelThroughParent } from './parent.ts';
import { socksDestination, socksHandshake } from './socks.ts';

/** How long one of a name's addresses may stay silent before the next is tried. The last has all the time left. */
const ADDRESS_TIMEOUT_MS = 3000;
const RETRY_PAUSE_MS = 100;

/** What the requests inside an inspected connection need from its CONNECT. */
export interface InspectedOrigin {
  /** False where the client speaks plain HTTP inside it. */
  readonly secure: boolean;
  readonly tls: ServerTls;
  /** Absent where the config turns HTTP/2 off. */
  readonly http2: typeof import('../http2/codecs.ts') | undefined;
  readonly connectHeaders: readonly string[];
}

export interface DialPlan {
  readonly origin: Origin;
  /** The proxy itself speaks TLS to the server. */
  readonly secure: boolean;
  /** An HTTP parent is asked for a tunnel. */
  readonly tunnelled: boolean;
  readonly http2: boolean;
  readonly retries: number;
  /** The pool's key for the connection. */
  readonly key: string;
}

/** The client on whose behalf a connection is made. */
export interface DialContext {
  readonly peer: Endpoint;
  readonly inspected: InspectedOrigin | undefined;
  readonly log: Logger;
  readonly lookup: LookupFunction | undefined;
  /** Whether the access rules let this client have a connection to this address. */
  allows(address: Endpoint): boolean;
  /** Whether a connection that was just made to `port` has reached this very proxy. */
  isLoop(socket: Socket, port: number): boolean;
  /** Counts a new socket towards the client's share of descriptors. False if it has used that up. */
  countSocket(socket: Socket): boolean;
}

export interface Dialled<Transport = Channel | Secured> {
  /** A channel for HTTP/1, or the sockets of a connection that has agreed on HTTP/2. */
  readonly transport: Transport;
  /** The IP address of the first hop. */
  readonly address: Endpoint;
}

/** Opens one connection along a route. It never takes another route. */
export class Dialer {
  private socket: Socket | undefined;
  private cancelled = false;

  constructor(
    private readonly context: DialContext,
    private readonly plan: DialPlan,
  ) {}

  /** Rejects with an `ExchangeError`. */
  async dial(): Promise<Dialled> {
    const { route } = this.plan.origin;
    for (let retries = (route.socks ?? route.parent ?? route.webserver) ? this.plan.retries : 0; ; retries--) {
      try {
        return await this.attempt();
      } catch (error) {
        this.socket?.destroy();
        if (retries <= 0 || this.cancelled || !isRetryable(error)) throw error;
        this.context.log.connect?.(`Trying again after: ${causeOf(error)}`);
        await sleep(RETRY_PAUSE_MS);
      }
    }
  }

  cancel(): void {
    this.cancelled = true;
    this.socket?.destroy();
  }

  private async attempt(): Promise<Dialled> {
    const { origin, secure, tunnelled, http2, key } = this.plan;
    const { route, target, verify } = origin;
    const { inspected, log, peer } = this.context;
    const server = route.parent ?? route.webserver ?? target;
    const { transport: channel, address } = await (route.socks
      ? this.throughSocks(route.socks, server)
      : this.connect(server, () => Channel.unconnected(log)));
    const { parent } = route;
    if (parent && tunnelled) {
      await tunnelThroughParent(channel, parent, target, inspected?.connectHeaders ?? []).catch((error) => {
        throw new ExchangeError('forwarding-failed', `The parent ${formatEndpoint(parent)}: ${causeOf(error)}`);
      });
    }
    if (!secure) return { transport: channel, address };
    if (inspected === undefined) throw new ExchangeError('bad-request', 'an https URL needs a CONNECT');
    if (channel.exhausted || channel.input.length > 0) {
      throw new ExchangeError('connect-failed', `${formatEndpoint(target)} does not speak TLS`);
    }
    // A session ticket would tell the server that two clients are behind one proxy, so each has its own.
    const secured = await inspected.tls.connect(channel.release(), target.host, {
      verify,
      http2,
      sessionKey: `${peer.host} ${key}`,
    });
    const sockets = { secured, beneath: channel.tcp };
    if (secured.alpnProtocol === 'h2') return { transport: sockets, address };
    const transport = Channel.secured(sockets, log);
    onMissingCloseNotify(secured, channel.tcp, () => {
      transport.truncated = true;
    });
    return { transport, address };
  }

  private async throughSocks(socks: SocksServer, server: Endpoint): Promise<Dialled<Channel>> {
    try {
      const destination = await socksDestination(socks, server, this.context.lookup);
      // The package needs 'data' events, which a channel's own sockets do not have.
      const { transport, address } = await this.connect(socks, () => ({ socket: createSocket() }));
      await socksHandshake(transport.socket, socks, destination);
      const channel = Channel.streaming(transport.socket, this.context.log);
      await nextTurn();
      return { transport: channel, address };
    } catch (error) {
      const way = `${formatEndpoint(server)} through the SOCKS ${socks.version} server ${formatEndpoint(socks)}`;
      throw new ExchangeError('forwarding-failed', `Cannot reach ${way}: ${causeOf(error)}`);
    }
  }

  /** Tries each permitted address of a host in turn, each with a new socket from `make`. */
  private async connect<Made extends { socket: Socket }>(server: Endpoint, make: () => Made): Promise<Dialled<Made>> {
    const found = isIP(server.host) === 0 ? await this.lookUp(server.host) : [server.host];
    const addresses = this.permitted(server, found);
    let cause = '';
    for (const address of addresses) {
      if (this.cancelled) break;
      this.context.log.connect?.(`Connecting to ${server.host} at ${formatEndpoint(address)}`);
      const made = make();
      this.socket = made.socket;
      if (!this.context.countSocket(made.socket)) throw new ExchangeError('too-many-connections');
      const failure = await connectSocket(made.socket, address, address !== addresses.at(-1));
      if (failure !== undefined) cause = failure;
      else if (!this.context.isLoop(made.socket, address.port)) return { transport: made, address };
      else throw new ExchangeError('forwarding-loop', `${formatEndpoint(server)} is the proxy's own address`);
    }
    throw new ExchangeError('connect-failed', `Cannot connect to ${formatEndpoint(server)}: ${cause}`);
  }

  private lookUp(host: string): Promise<readonly string[]> {
    return resolveHost(host, this.context.lookup).catch((error) => {
      throw new ExchangeError('no-such-domain', `Cannot look up ${host}: ${causeOf(error)}`);
    });
  }

  private permitted({ host, port }: Endpoint, found: readonly string[]): Endpoint[] {
    const permitted = found
      .map((address) => ({ host: reachedBy(address), port }))
      .filter((each) => this.context.allows(each));
    if (permitted.length > 0) return permitted;
    throw new ExchangeError(
      'connect-failed',
      `The access rules forbid connecting to ${formatEndpoint({ host, port })}`,
    );
  }
}

function isRetryable(error: unknown): boolean {
  return error instanceof ExchangeError && error.failure !== 'bad-certificate' && error.failure !== 'forwarding-loop';
}

/** The system takes the unspecified address for loopback, so the access rules must see it as that. */
function reachedBy(address: string): string {
  if (address[0] !== '0' && address[0] !== ':') return address;
  if (/^[0:.]+(?:%.*)?$/.test(address)) return address.includes(':') ? '::1' : '127.0.0.1';
  return /^[0:]+ffff:[0:.]+(?:%.*)?$/i.test(address) ? '127.0.0.1' : address;
}

/** Resolves to why it failed, or to nothing once connected. */
function connectSocket(socket: Socket, { host, port }: Endpoint, hasTimeout: boolean): Promise<string | undefined> {
  return new Promise((resolve) => {
    const timer = hasTimeout ? setTimeout(() => socket.destroy(), ADDRESS_TIMEOUT_MS) : undefined;
    let settled = false;
    // Resolving twice is harmless, but Node tracks it at some cost.
    const settle = (failure?: string): void => {
      if (settled) return;
      settled = true;
      clearTimeout(timer);
      resolve(failure);
    };
    socket.on('error', (error) => settle(causeOf(error))).on('close', () => settle('no answer'));
    socket.on('connect', settle).connect({ host, port });
  });
}

import { once } from 'node:events';
import { type AddressInfo, createServer, type Server, type ServerOpts, type Socket } from 'node:net';
import { type Endpoint, formatEndpoint, isEveryInterface, isLoopback } from '../base/endpoint.ts';
import { causeOf } from '../base/error-cause.ts';
import type { Logger } from '../base/logger.ts';
import { peerOf, unmapped } from '../transport/net/addresses.ts';

/** The system cuts this down to its own maximum. */
const LARGEST_BACKLOG = 65535;

export interface ListenAddress extends Endpoint {
  /** Clients speak TLS to the proxy here. */
  readonly tls?: boolean;
}

/** The sockets on which the proxy accepts clients. `onClient` is given the listener's address as it was bound. */
export class Listeners {
  private readonly servers: Server[] = [];
  private lastError = '';

  constructor(
    private readonly onClient: (socket: Socket, listener: ListenAddress) => void,
    private readonly log: Logger,
    private readonly options: Pick<ServerOpts, 'pauseOnConnect'> = {},
  ) {}

  /** Listens on all the addresses or on none, and gives them as they were bound. */
  async open(addresses: readonly ListenAddress[], backlog: number): Promise<ListenAddress[]> {
    const bound: ListenAddress[] = [];
    for (const address of addresses) {
      const { host, port } = address;
      const options = { allowHalfOpen: true, noDelay: true, ...this.options };
      const server = createServer(options);
      // `[::]` takes IPv4 too, unless another address needs its port for that.
      const ipv6Only = host === '::' && addresses.some((other) => other.port === port && !other.host.includes(':'));
      try {
        server.listen({
          host: host || undefined,
          port,
          ipv6Only,
          backlog: backlog > 0 ? Math.min(backlog, LARGEST_BACKLOG) : LARGEST_BACKLOG,
        });
        await once(server, 'listening');
      } catch (error) {
        this.close();
        throw new Error(`cannot listen on ${formatEndpoint(address)}: ${causeOf(error)}`);
      }
      server.on('error', (error) => this.onError(causeOf(error)));
      const local = server.address() as AddressInfo;
      const listener = { ...address, host: local.address, port: local.port };
      this.servers.push(server.on('connection', (socket) => this.onClient(socket, listener)));
      bound.push(listener);
    }
    return bound;
  }

  /** Stops accepting. Open connections stay. */
  close(): void {
    for (const server of this.servers.splice(0)) server.close();
  }

  private onError(cause: string): void {
    if (cause !== this.lastError) this.log.alert(`Cannot accept a connection: ${cause}`);
    this.lastError = cause;
  }
}

/** The proxy's end of a client's connection. Only a listener on every interface needs a system call to tell. */
export function localOf(socket: Socket, { host, port }: ListenAddress): Endpoint {
  return { host: unmapped(isEveryInterface(host) ? (socket.localAddress ?? '') : host), port };
}

/** Whether a connection that the proxy has made to `port` leads to one of its own ports. */
export function leadsTo(outgoing: Socket, port: number, bound: readonly Endpoint[]): boolean {
  return bound.some((own) => {
    if (own.port !== port) return false;
    const { host } = peerOf(outgoing);
    if (!isEveryInterface(own.host)) return unmapped(own.host) === host;
    if (own.host === '0.0.0.0' && host.includes(':')) return false;
    return isLoopback(host) || host === unmapped(outgoing.localAddress ?? '');
  });
}

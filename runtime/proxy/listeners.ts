import { once } from 'node:events';
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';
import { type Endpoint, formatEndpoint, isLoopback } from '../base/endpoint.ts';
import { causeOf } from '../base/error-cause.ts';
import { peerOf, unmapped } from '../transport/net/addresses.ts';

/** The system cuts this down to its own most. */
const LARGEST_BACKLOG = 65535;
const EVERY_INTERFACE = ['::', '0.0.0.0'];

/** The sockets on which the proxy accepts clients. */
export class Listeners {
  private readonly onClient: (socket: Socket) => void;
  private readonly onError: (cause: string) => void;
  private readonly servers: Server[] = [];
  readonly bound: Endpoint[] = [];

  constructor(onClient: (socket: Socket) => void, onError: (cause: string) => void) {
    this.onClient = onClient;
    this.onError = onError;
  }

  /** Listens on all the addresses or on none. */
  async open(addresses: readonly Endpoint[], backlog: number): Promise<Endpoint[]> {
    for (const address of addresses) {
      const { host, port } = address;
      const server = createServer({ allowHalfOpen: true, noDelay: true }, this.onClient);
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
      this.servers.push(server);
      this.bound.push({ host: local.address, port: local.port });
    }
    return [...this.bound];
  }

  /** Whether a connection that the proxy has made leads to one of these. */
  isReachedBy(outgoing: Socket): boolean {
    const { host, port } = peerOf(outgoing);
    return this.bound.some((own) => {
      if (own.port !== port) return false;
      if (!EVERY_INTERFACE.includes(own.host)) return unmapped(own.host) === host;
      if (own.host === '0.0.0.0' && host.includes(':')) return false;
      return isLoopback(host) || host === unmapped(outgoing.localAddress ?? '');
    });
  }

  /** Stops accepting. Open connections stay. */
  close(): void {
    for (const server of this.servers.splice(0)) server.close();
    this.bound.length = 0;
  }
}

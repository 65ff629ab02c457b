import { once } from 'node:events';
import { connect, isIP, type LookupFunction, type Socket } from 'node:net';
import { setImmediate as nextIteration } from 'node:timers/promises';
import { type Endpoint, formatEndpoint } from '../../base/endpoint.ts';
import { withErrorContext } from '../../base/error-context.ts';
import type { Forwarder, Route } from '../../message/route.ts';
import { withParentCredentials } from '../../transport/dial/parent.ts';
import { socksDestination, socksHandshake } from '../../transport/dial/socks.ts';
import { resolveHost } from '../../transport/net/addresses.ts';

/** The head start that each of a host's addresses has on the next (RFC 8305). */
const ATTEMPT_DELAY_MS = 250;

export interface DownloadRoute extends Route {
  /** The parent is spoken to over TLS, as `https_proxy=https://…` asks. */
  readonly secureParent?: boolean;
}

export interface ConnectOptions {
  /** Closes every socket, whether it is still connecting or not. */
  readonly signal: AbortSignal;
  readonly lookup?: LookupFunction;
}

export function endpointOf(url: URL): Endpoint {
  return {
    host: url.hostname.replace(/^\[|\]$/g, ''),
    port: Number(url.port || (url.protocol === 'https:' ? 443 : 80)),
  };
}

export function parentHeaders(parent: Forwarder): Record<string, string> {
  return Object.fromEntries(withParentCredentials([], parent).map((line) => line.split(': ')));
}

/** A connection on which the request for `url` can be sent. It takes this route or fails. */
export async function connectAlong(route: DownloadRoute, url: URL, options: ConnectOptions): Promise<Socket> {
  const { socks, parent, webserver } = route;
  const server = endpointOf(url);
  const secure = url.protocol === 'https:';
  const connectTo = async (next: Endpoint): Promise<Socket> => {
    if (socks === undefined) return connectToFirst(next, options);
    return withErrorContext(`the SOCKS server ${formatEndpoint(socks)}`, async () => {
      const destination = await socksDestination(socks, next, options.lookup);
      const socket = await connectToFirst(socks, options);
      await socksHandshake(socket, socks, destination);
      await nextIteration();
      return socket;
    });
  };
  const socket = await (parent === undefined
    ? connectTo(webserver ?? server)
    : withErrorContext(`the proxy ${formatEndpoint(parent)}`, async () => {
        const plain = await connectTo(parent);
        const toParent = route.secureParent ? await startTls(plain, parent, options) : plain;
        return secure ? tunnel(toParent, parent, server) : toParent;
      }));
  return secure ? startTls(socket, server, options) : socket;
}

/** Races a host's addresses. Node's own selection drops an attempt when it starts the next, and so every slow one. */
async function connectToFirst({ host, port }: Endpoint, { signal, lookup }: ConnectOptions): Promise<Socket> {
  const waiting = [...(await resolveHost(host, lookup))];
  signal.throwIfAborted();
  return new Promise((resolve, reject) => {
    const attempts = new Set<Socket>();
    let timer: NodeJS.Timeout | undefined;
    const tryNext = (): void => {
      clearTimeout(timer);
      const address = signal.aborted ? undefined : waiting.shift();
      if (address === undefined) return;
      const socket = connect({ host: address, port, signal });
      attempts.add(socket);
      timer = setTimeout(tryNext, ATTEMPT_DELAY_MS).unref();
      socket.on('error', (error) => {
        attempts.delete(socket);
        tryNext();
        if (attempts.size === 0) reject(error);
      });
      socket.once('connect', () => {
        waiting.length = 0;
        for (const other of attempts) if (other !== socket) other.destroy();
        resolve(socket);
      });
    };
    tryNext();
  });
}

async function tunnel(socket: Socket, parent: Forwarder, server: Endpoint): Promise<Socket> {
  const authority = formatEndpoint(server);
  const request = process.getBuiltinModule('node:http').request({
    createConnection: () => socket,
    method: 'CONNECT',
    path: authority,
    headers: { host: authority, ...parentHeaders(parent) },
  });
  const [{ statusCode, statusMessage }] = await once(request.end(), 'connect');
  if (statusCode >= 300) throw new Error(`it answered ${statusCode} ${statusMessage}`);
  return socket;
}

async function startTls(socket: Socket, { host }: Endpoint, { signal }: ConnectOptions): Promise<Socket> {
  const secure = process.getBuiltinModule('node:tls').connect({ socket, host, servername: isIP(host) ? '' : host });
  secure.on('error', () => undefined);
  await once(secure, 'secureConnect', { signal });
  return secure;
}

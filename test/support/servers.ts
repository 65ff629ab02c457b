// Servers on loopback. Each has `close()`; a test file may instead say `afterEach(closeAll)`.
import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import { Peer } from './peer.ts';

interface TestServer {
  readonly port: number;
  /** `host:port`, for URLs and config lines. */
  readonly authority: string;
  /** How many connections it has accepted. */
  readonly accepted: number;
  close(): Promise<void>;
}

const closers: (() => unknown)[] = [];

export function closeLater(close: () => unknown) {
  closers.push(close);
}

/** Closes all that has been started, the latest first. */
export async function closeAll() {
  for (const close of closers.splice(0).reverse()) await close();
}

/** Has any kind of server listen on a free port. */
export async function startServer(server: net.Server, host = '127.0.0.1'): Promise<TestServer> {
  const sockets = new Set<net.Socket>();
  let accepted = 0;
  server.on('connection', (socket) => {
    accepted++;
    sockets.add(socket.on('error', () => {}).on('close', () => sockets.delete(socket)));
  });
  await once(server.listen({ host, port: 0, backlog: 4096 }), 'listening');
  const { port } = server.address() as net.AddressInfo;
  const close = async () => {
    for (const socket of sockets) socket.destroy();
    await new Promise((resolve) => server.close(resolve));
  };
  closeLater(close);
  return {
    port,
    authority: `${host.includes(':') ? `[${host}]` : host}:${port}`,
    get accepted() {
      return accepted;
    },
    close,
  };
}

export function startHttpOrigin(handler: http.RequestListener, host?: string) {
  return startServer(http.createServer({ keepAliveTimeout: 60_000 }, handler), host);
}

export function startRawServer(onSocket: (socket: net.Socket) => void, host?: string) {
  return startServer(net.createServer({ allowHalfOpen: true, noDelay: true }, onSocket), host);
}

/** A server whose part the test plays: `next()` gives its connections in the order in which they came. */
export async function startScriptedServer(host?: string) {
  const arrived: Peer[] = [];
  const waiting: ((peer: Peer) => void)[] = [];
  const server = await startRawServer((socket) => {
    const peer = new Peer(socket);
    const take = waiting.shift();
    if (take) take(peer);
    else arrived.push(peer);
  }, host);
  const next = async () => arrived.shift() ?? new Promise<Peer>((resolve) => waiting.push(resolve));
  return Object.assign(server, { next });
}

/** A port on which nothing listens. */
export async function freePort() {
  const server = await startRawServer(() => {});
  await server.close();
  return server.port;
}

import net from 'node:net';
import { request } from './proxy.ts';
import { startRawServer } from './servers.ts';

/** For clients that cannot use a proxy, such as nghttp: each connection to this server becomes a CONNECT to `authority`. */
export function startConnectRelay(proxyPort: number, authority: string) {
  return startRawServer((client) => {
    const proxy = net.connect({ host: '127.0.0.1', port: proxyPort, noDelay: true });
    client.on('close', () => proxy.destroy());
    proxy.on('error', () => client.destroy()).write(request('CONNECT', authority));
    // The proxy's short answer comes in one piece, and nothing follows it before the client has spoken.
    proxy.once('data', () => client.pipe(proxy).pipe(client));
  });
}

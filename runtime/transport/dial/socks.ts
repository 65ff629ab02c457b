import { once } from 'node:events';
import { isIPv4, type LookupFunction, type Socket } from 'node:net';
import type { Endpoint } from '../../base/endpoint.ts';
import type { SocksServer } from '../../message/route.ts';
import { checkHostName, resolveHost } from '../net/addresses.ts';

/** Past this the package would throw from a socket's event, where nobody can catch it. */
const MAX_CREDENTIAL_BYTES = 255;

/** What the SOCKS server is asked for. Only SOCKS 4, which cannot carry a name, has it looked up here. */
export async function socksDestination(
  server: SocksServer,
  { host, port }: Endpoint,
  lookup: LookupFunction | undefined,
): Promise<Endpoint> {
  checkHostName(host);
  if (server.version !== '4') return { host, port };
  const address = (await resolveHost(host, lookup, 4)).find((candidate) => isIPv4(candidate));
  if (address === undefined) throw new Error('SOCKS 4 cannot reach an IPv6 address');
  return { host: address, port };
}

/**
 * Has the SOCKS server at the other end of `socket` connect to `destination`. The socket is left paused; on the next
 * turn of the event loop the package emits any bytes that followed the server's answer, and resumes it.
 */
export async function socksHandshake(socket: Socket, server: SocksServer, destination: Endpoint): Promise<void> {
  const { SocksClient } = await import('./socks-client.ts');
  if (!socket.readable) throw new Error('it closed the connection');
  const [userId, password] = [server.credentials?.user, server.credentials?.password].map(credential);
  // A server that closes only its sending side would otherwise be waited for.
  const giveUp = () => socket.destroy();
  socket.once('end', giveUp);
  const client = new SocksClient({
    command: 'connect',
    existing_socket: socket,
    proxy: { host: server.host, port: server.port, type: server.version.startsWith('4') ? 4 : 5, userId, password },
    destination,
    timeout: 1,
  });
  // The package never clears its timer, which holds the handshake's memory. So that fires at once and does nothing:
  // socket-timeout bounds the wait.
  Object.assign(client, { onEstablishedTimeout: () => undefined });
  client.connect(socket);
  await once(client, 'established');
  socket.off('end', giveUp);
}

function credential(bytes = ''): string {
  const text = Buffer.from(bytes, 'latin1').toString();
  if (Buffer.byteLength(text) > MAX_CREDENTIAL_BYTES) throw new Error('its user name or password is too long');
  return text;
}

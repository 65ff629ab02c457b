import { isIPv4, type LookupFunction, type Socket } from 'node:net';
import { resolveHost } from '../net/addresses.ts';
import type { Endpoint } from '../settings/endpoint.ts';
import type { SocksServer } from '../settings/route.ts';

/** The package never clears this timer, which keeps each handshake's memory until it fires. So it is not longer. */
const HANDSHAKE_MS = 120_000;
/** The package takes a name's length in characters, but writes it as UTF-8. */
const SENDABLE_NAME = /^[!-~]{1,255}$/;
/** Past this the package would throw from a socket's event, where nobody can catch it. */
const MAX_CREDENTIAL_BYTES = 255;

/** What the SOCKS server is asked for. Only SOCKS 4, which cannot carry a name, has it looked up here. */
export async function socksDestination(
  server: SocksServer,
  { host, port }: Endpoint,
  lookup: LookupFunction | undefined,
): Promise<Endpoint> {
  if (!SENDABLE_NAME.test(host)) throw new Error('the host name is too long, or not ASCII');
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
  await SocksClient.createConnection({
    command: 'connect',
    existing_socket: socket,
    proxy: { host: server.host, port: server.port, type: server.version.startsWith('4') ? 4 : 5, userId, password },
    destination,
    timeout: HANDSHAKE_MS,
  });
  socket.off('end', giveUp);
}

function credential(bytes = ''): string {
  const text = Buffer.from(bytes, 'latin1').toString();
  if (Buffer.byteLength(text) > MAX_CREDENTIAL_BYTES) throw new Error('its user name or password is too long');
  return text;
}

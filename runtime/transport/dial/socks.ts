import { once } from 'node:events';
import { isIPv4, type LookupFunction, type Socket } from 'node:net';
import type { Endpoint } from '../../base/endpoint.ts';
import type { SocksServer } from '../../message/route.ts';
import { checkHostName, resolveHost } from '../net/addresses.ts';

/** Past this the package would throw from a socket's event, where nobody can catch it. */
const MAX_CREDENTIAL_BYTES = 255;

/** The reply codes of RFC 1928, of SOCKS 4, and of Tor. */
const REFUSALS: Readonly<Record<number, string>> = {
  1: 'general failure',
  2: 'its rules do not allow the connection',
  3: 'network unreachable',
  4: 'host unreachable',
  5: 'connection refused',
  6: 'TTL expired',
  7: 'command not supported',
  8: 'address type not supported',
  91: 'request rejected or failed',
  92: 'it cannot reach identd on this machine',
  93: 'identd reports another user',
  240: 'the onion service was not found',
  241: "the onion service's descriptor is invalid",
  242: 'the introduction to the onion service failed',
  243: 'the rendezvous with the onion service failed',
  244: 'the onion service needs client authorization',
  245: 'the client authorization for the onion service is wrong',
  246: 'the onion address is invalid',
  247: 'the introduction to the onion service timed out',
};

const describeRefusal = (code: number): string =>
  `it answered 0x${code.toString(16).toUpperCase().padStart(2, '0')}: ${REFUSALS[code] ?? 'an unknown code'}`;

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
  // The package names only the codes that it knows, so the last reply is kept for the error.
  let reply: Buffer | undefined;
  const noteReply = (bytes: Buffer): void => {
    if (bytes.length > 1 && (bytes[0] === 0 || bytes[0] === 5)) reply = bytes;
  };
  socket.prependListener('data', noteReply);
  client.connect(socket);
  await once(client, 'established').catch((error: Error) => {
    throw reply && /rejected|undefined/.test(error.message) ? new Error(describeRefusal(reply[1])) : error;
  });
  socket.off('data', noteReply);
  socket.off('end', giveUp);
}

function credential(bytes = ''): string {
  const text = Buffer.from(bytes, 'latin1').toString();
  if (Buffer.byteLength(text) > MAX_CREDENTIAL_BYTES) throw new Error('its user name or password is too long');
  return text;
}

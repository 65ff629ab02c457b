// The header with which a balancer names the client of a connection: HAProxy's PROXY protocol, versions 1 and 2.

import { isIP, type Socket, SocketAddress } from 'node:net';
import { type Endpoint, HIGHEST_PORT } from '../../base/endpoint.ts';
import { unmapped } from './addresses.ts';

export interface ProxyHeader {
  /** How many bytes of the input it takes. */
  readonly length: number;
  /** Absent where the balancer speaks for itself, as in a health check, or knows no IP address. */
  readonly client?: Endpoint;
}

const V1_SIGNATURE = Buffer.from('PROXY ');
const V1_MAX_BYTES = 107;
const V1_LINE = /^PROXY TCP([46]) ([\da-fA-F:.]+) ([\da-fA-F:.]+) (0|[1-9]\d{0,4}) (0|[1-9]\d{0,4})$/;

const V2_SIGNATURE = Buffer.from('\r\n\r\n\0\r\nQUIT\n');
const V2_FIXED_BYTES = 16;
const V2_LOCAL = 0x20;
const V2_PROXY = 0x21;
/** The bytes of one address for each family: unspecified, IPv4, IPv6 and Unix. */
const V2_ADDRESS_BYTES = [0, 4, 16, 0];
const V2_HIGHEST_TRANSPORT = 2;

/** Gives `undefined` while more bytes are needed. Throws as soon as the input cannot be a header. */
export function parseProxyHeader(input: Buffer): ProxyHeader | undefined {
  if (couldBeginWith(input, V1_SIGNATURE)) return parseVersion1(input);
  if (couldBeginWith(input, V2_SIGNATURE)) return parseVersion2(input);
  throw new Error('it does not begin with a PROXY header');
}

function couldBeginWith(input: Buffer, signature: Buffer): boolean {
  return input.subarray(0, signature.length).equals(signature.subarray(0, input.length));
}

function parseVersion1(input: Buffer): ProxyHeader | undefined {
  const text = input.toString('latin1', 0, V1_MAX_BYTES);
  const length = text.indexOf('\n') + 1;
  if (length === 0 && text.length < V1_MAX_BYTES) return undefined;
  if (text[length - 2] !== '\r') throw new Error(`its PROXY line does not end in CRLF within ${V1_MAX_BYTES} bytes`);
  const line = text.slice(0, length - 2);
  if (line.startsWith('PROXY UNKNOWN')) return { length };
  const [, version, source, destination, ...ports] = V1_LINE.exec(line) ?? [];
  const isValid =
    version !== undefined &&
    [source, destination].every((address) => isIP(address) === Number(version)) &&
    ports.every((port) => Number(port) <= HIGHEST_PORT);
  if (!isValid) throw new Error('its PROXY line is malformed');
  return { length, client: { host: canonical(source), port: Number(ports[0]) } };
}

function parseVersion2(input: Buffer): ProxyHeader | undefined {
  if (input.length < V2_FIXED_BYTES) return undefined;
  const [command, protocol] = input.subarray(V2_SIGNATURE.length);
  if (command !== V2_LOCAL && command !== V2_PROXY)
    throw new Error('its PROXY header has an unknown version or command');
  const length = V2_FIXED_BYTES + input.readUInt16BE(V2_FIXED_BYTES - 2);
  if (input.length < length) return undefined;
  if (command === V2_LOCAL) return { length };

  const size = V2_ADDRESS_BYTES[protocol >> 4];
  const transport = protocol & 0xf;
  if (size === undefined || transport > V2_HIGHEST_TRANSPORT)
    throw new Error('its PROXY header has an unknown protocol');
  if (size === 0 || transport === 0) return { length };
  // Both addresses come first, then both ports. The optional fields after them are skipped.
  const block = input.subarray(V2_FIXED_BYTES, length);
  if (block.length < 2 * size + 4) throw new Error('its PROXY header is too short for its addresses');
  const source = block.subarray(0, size);
  const host = size === 4 ? source.join('.') : canonical(source.toString('hex').replace(/.{4}(?!$)/g, '$&:'));
  return { length, client: { host, port: block.readUInt16BE(2 * size) } };
}

/** As a socket would report it, so that one client has one spelling in tags, limits and logs. */
function canonical(address: string): string {
  return address.includes(':') ? unmapped(new SocketAddress({ address, family: 'ipv6' }).address) : address;
}

/** Takes the header off a socket, and leaves that paused at the byte after it. `done` is called once. */
export function readProxyHeader(socket: Socket, done: (result: ProxyHeader | Error) => void): void {
  let input: Buffer = Buffer.alloc(0);
  const finish = (result: ProxyHeader | Error): void => {
    socket.off('data', onData).off('end', onEnd).off('close', onEnd).pause();
    if (!(result instanceof Error) && input.length > result.length) socket.unshift(input.subarray(result.length));
    done(result);
  };
  const onEnd = (): void => finish(new Error('it ended before its PROXY header'));
  const onData = (chunk: Buffer): void => {
    input = input.length === 0 ? chunk : Buffer.concat([input, chunk]);
    let result: ProxyHeader | Error | undefined;
    try {
      result = parseProxyHeader(input);
    } catch (error) {
      result = error as Error;
    }
    if (result) finish(result);
  };
  socket.on('data', onData).on('end', onEnd).on('close', onEnd);
}

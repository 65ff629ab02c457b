// The server name in a ClientHello: RFC 8446, sections 4.1.2 and 5.1, and RFC 6066, section 3.

export const TLS_HANDSHAKE_RECORD = 0x16;
/** With its record headers. A hello with post-quantum keys is about 2 kB. */
const MAX_HELLO_BYTES = 32 * 1024;

const RECORD_HEADER_BYTES = 5;
const MESSAGE_HEADER_BYTES = 4;
const CLIENT_HELLO = 1;
const VERSION_AND_RANDOM_BYTES = 34;
const SERVER_NAME = 0;
const HOST_NAME = /^(?=.{1,253}$)[\w-]+(?:\.[\w-]+)*\.?$/;

export type Hello = { readonly name: string } | { readonly fault: string };

/** What the first bytes of a TLS connection ask for, or nothing while more are needed. */
export function readClientHello(bytes: Buffer): Hello | undefined {
  const fragments: Buffer[] = [];
  let length = 0;
  let wanted: number | undefined;
  for (let at = 0; wanted === undefined || length < wanted; ) {
    const end = at + RECORD_HEADER_BYTES + (at + RECORD_HEADER_BYTES <= bytes.length ? bytes.readUInt16BE(at + 3) : 0);
    if (at < bytes.length && bytes[at] !== TLS_HANDSHAKE_RECORD) return { fault: 'is malformed' };
    if (end > MAX_HELLO_BYTES) return { fault: 'is too large' };
    if (end > bytes.length) return undefined;
    fragments.push(bytes.subarray(at + RECORD_HEADER_BYTES, end));
    length += end - at - RECORD_HEADER_BYTES;
    if (length >= MESSAGE_HEADER_BYTES) wanted ??= MESSAGE_HEADER_BYTES + Buffer.concat(fragments).readUIntBE(1, 3);
    at = end;
  }
  try {
    const name = serverName(Buffer.concat(fragments, wanted));
    if (name === undefined) return { fault: 'names no server' };
    return HOST_NAME.test(name) ? { name } : { fault: 'has a malformed server name' };
  } catch {
    return { fault: 'is malformed' };
  }
}

/** Throws if a length points past the end. */
function serverName(message: Buffer): string | undefined {
  if (message[0] !== CLIENT_HELLO) throw new RangeError();
  let rest = message.subarray(MESSAGE_HEADER_BYTES + VERSION_AND_RANDOM_BYTES);
  // The session's id, the ciphers and the compression methods.
  for (const lengthBytes of [1, 2, 1]) [, rest] = vector(rest, lengthBytes);
  if (rest.length === 0) return undefined;
  for (let [extensions] = vector(rest, 2); extensions.length > 0; ) {
    const [data, after] = vector(extensions.subarray(2), 2);
    if (extensions.readUInt16BE() === SERVER_NAME)
      return vector(vector(data, 2)[0].subarray(1), 2)[0].toString('latin1');
    extensions = after;
  }
  return undefined;
}

/** A field that begins with its length, and what follows it. */
function vector(bytes: Buffer, lengthBytes: number): [field: Buffer, rest: Buffer] {
  const end = lengthBytes + bytes.readUIntBE(0, lengthBytes);
  if (end > bytes.length) throw new RangeError();
  return [bytes.subarray(lengthBytes, end), bytes.subarray(end)];
}

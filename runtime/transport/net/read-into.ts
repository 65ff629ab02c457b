import type { OnReadOpts, Socket } from 'node:net';

interface Internals {
  readonly _handle?: { useUserBuffer?(buffer: Uint8Array): void } | null;
  [key: symbol]: unknown;
}

let keys: { readonly buffer?: symbol; readonly callback?: symbol } | undefined;

function findKeys(socket: Socket) {
  const named = (name: string) => Object.getOwnPropertySymbols(socket).find((key) => key.description === name);
  return { buffer: named('kBuffer'), callback: named('kBufferCb') };
}

/**
 * Gives an accepted TCP socket the `onread` option, which Node offers only for sockets that it connects. Without it each
 * read allocates 64 KiB. This sets the internal fields that the option sets in Node 20, 22 and 24. It gives false and
 * changes nothing if they are missing, or if the socket already holds input, which must come first.
 */
export function readInto(socket: Socket, buffer: Buffer, callback: OnReadOpts['callback']): boolean {
  const internals = socket as unknown as Internals;
  keys ??= findKeys(socket);
  if (!keys.buffer || !keys.callback || !internals._handle?.useUserBuffer || socket.readableLength > 0) return false;
  internals[keys.buffer] = buffer;
  internals[keys.callback] = callback;
  internals._handle.useUserBuffer(buffer);
  return true;
}

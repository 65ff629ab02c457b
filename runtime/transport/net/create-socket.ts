import { type OnReadOpts, Socket, type SocketConstructorOpts } from 'node:net';

/**
 * Node 20 spreads a socket's options into a copy and adds properties to that, for which V8 makes new hidden classes every
 * time, at a tenth of the cost of a tunnel. A property that is not enumerable turns that way of copying off, for accepted
 * sockets too.
 */
const options: SocketConstructorOpts & { onread?: OnReadOpts } = Object.defineProperty(
  { allowHalfOpen: true, noDelay: true },
  'hidden',
  {},
);

/** A socket for the proxy to connect. With `onread` it has no 'data' events. */
export function createSocket(onread?: OnReadOpts): Socket {
  options.onread = onread;
  const socket = new Socket(options);
  options.onread = undefined;
  return socket;
}

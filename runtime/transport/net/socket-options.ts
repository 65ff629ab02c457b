import type { OnReadOpts, SocketConstructorOpts } from 'node:net';

/**
 * The options of a socket that the proxy opens. Node 20 spreads them into a copy and adds properties to that, for which
 * V8 makes new hidden classes every time, at a tenth of the cost of a tunnel. A property that is not enumerable turns
 * that way of copying off, for accepted sockets too.
 */
export function socketOptions(onread?: OnReadOpts): SocketConstructorOpts {
  return Object.defineProperty({ allowHalfOpen: true, noDelay: true, onread }, 'notEnumerable', {});
}

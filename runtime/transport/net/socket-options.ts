import type { OnReadOpts, SocketConstructorOpts } from 'node:net';

/**
 * The options of a socket that the proxy opens. Node 20 spreads them into a copy and adds properties to that, for which
 * V8 makes new hidden classes every time: a tenth of the cost of a tunnel. An object without a prototype makes V8 copy
 * in the ordinary way from then on, for accepted sockets too.
 */
export function socketOptions(onread?: OnReadOpts): SocketConstructorOpts {
  return Object.assign(Object.create(null), { allowHalfOpen: true, noDelay: true, onread });
}

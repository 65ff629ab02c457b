import type { Readable } from 'node:stream';

/**
 * Calls `listener` at the very moment at which a stream's source ends. By the time of the 'end' event Node no longer
 * shows how that came about.
 */
export function onEndOfInput(stream: Readable, listener: () => void): void {
  const { push } = stream;
  stream.push = (chunk, encoding) => {
    if (chunk === null) {
      stream.push = push;
      listener();
    }
    return push.call(stream, chunk, encoding);
  };
}

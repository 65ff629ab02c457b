import { MAX_TREE_DEPTH } from './keys.ts';

const BUFFER_BYTES = 4096;
/** Below this a loop is cheaper than a call into the encoder. */
const SHORTEST_ENCODED = 32;

const encoder = new TextEncoder();
const buffers = Array.from({ length: MAX_TREE_DEPTH + 1 }, () => new Uint8Array(BUFFER_BYTES));

/**
 * A byte string's bytes, at the start of a buffer that stays valid until the next call for the same depth. V8 reads
 * them several times faster than the characters of a slice of a URL.
 */
export function bytesOf(text: string, depth: number): Uint8Array {
  const { length } = text;
  const bytes = length <= BUFFER_BYTES ? buffers[depth] : new Uint8Array(length);
  if (length >= SHORTEST_ENCODED) {
    const { read, written } = encoder.encodeInto(text, bytes);
    if (read === length && written === length) return bytes;
  }
  for (let at = 0; at < length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

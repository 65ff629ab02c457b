import { zlib } from '../../base/node-zlib.ts';

/** This much holds up the event loop for about a millisecond. */
const MAX_DECODED_BYTES = 512 * 1024;
const SIZE_BYTES = 4;
const SMALLEST_CHUNK = 64;

/**
 * Decodes a whole gzip body at once, which saves the trips to zlib's thread. Gives nothing if the body is large or in
 * any way irregular, and leaves the verdict on it to `decode`.
 */
export function decodeSmallGzip(body: Buffer): Buffer | undefined {
  const size = body.length > SIZE_BYTES ? body.readUInt32LE(body.length - SIZE_BYTES) : 0;
  if (size === 0 || size > MAX_DECODED_BYTES) return undefined;
  try {
    // With room to spare, zlib needs no second buffer to find the end.
    return zlib().gunzipSync(body, { chunkSize: size + SMALLEST_CHUNK, maxOutputLength: size });
  } catch {
    return undefined;
  }
}

import { gunzipSync } from 'node:zlib';
import { causeOf } from '../../runtime/base/error-cause.ts';
import { tooLarge } from './read-file.ts';

export const isGzip = (bytes: Uint8Array): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b;

export function gunzip(bytes: Uint8Array, limit: number): Buffer {
  try {
    return gunzipSync(bytes, { maxOutputLength: limit });
  } catch (error) {
    if (error instanceof RangeError) throw new Error(`unpacked, ${tooLarge(limit).message}`);
    // zlib's error numbers are not the system's, so only the message is of use.
    throw new Error(`its gzip data is damaged: ${error instanceof Error ? error.message : causeOf(error)}`);
  }
}

import { createHash } from 'node:crypto';

/** A changed bundle with its checksum made right, as anyone could do. */
export function resealed(bytes: Uint8Array) {
  const content = bytes.subarray(0, -32);
  return Buffer.concat([content, createHash('sha256').update(content).digest()]);
}

import { createHash, type KeyObject, sign } from 'node:crypto';
import {
  aligned,
  CHECKSUM_BYTES,
  FORMAT_VERSION,
  HEADER_BYTES,
  LENGTH_OFFSET,
  MAGIC,
  MANIFEST_LENGTH_OFFSET,
  type Manifest,
  OPTIONAL_SECTIONS,
  TRAILER_BYTES,
  VERSION_OFFSET,
} from '../../runtime/engine/format/format.ts';
import { MAX_BUNDLE_BYTES } from '../../runtime/engine/format/limits.ts';
import { pack } from './pack.ts';

/** Wraps the sections in header, manifest, signature and checksum. Ed25519 is deterministic, so signed bytes repeat too. */
export function writeContainer(
  about: Omit<Manifest, 'sections'>,
  sections: Readonly<Record<string, Uint8Array>>,
  signingKey?: KeyObject,
): Uint8Array {
  const listed = Object.entries(sections).map(([name, { length }]) => ({
    name,
    length,
    optional: OPTIONAL_SECTIONS.some((optional) => optional === name),
  }));
  const manifest = pack({ ...about, sections: listed } satisfies Manifest);
  const parts = [manifest, ...Object.values(sections)];
  const length = parts.reduce((sum, part) => sum + aligned(part.length), HEADER_BYTES + TRAILER_BYTES);
  if (length > MAX_BUNDLE_BYTES) throw new RangeError(`the bundle would be larger than ${MAX_BUNDLE_BYTES} bytes`);

  const bytes = Buffer.alloc(length);
  bytes.write(MAGIC, 'latin1');
  bytes.writeUInt32LE(FORMAT_VERSION, VERSION_OFFSET);
  bytes.writeUInt32LE(length, LENGTH_OFFSET);
  bytes.writeUInt32LE(manifest.length, MANIFEST_LENGTH_OFFSET);
  let offset = HEADER_BYTES;
  for (const part of parts) {
    bytes.set(part, offset);
    offset += aligned(part.length);
  }
  if (signingKey) bytes.set(sign(null, bytes.subarray(0, offset), signingKey), offset);
  bytes.set(createHash('sha256').update(bytes.subarray(0, -CHECKSUM_BYTES)).digest(), length - CHECKSUM_BYTES);
  return bytes;
}

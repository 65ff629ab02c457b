import { createHash, type KeyObject, verify } from 'node:crypto';
import { asBuffer } from '../../base/as-buffer.ts';
import { BundleError } from '../format/bundle-error.ts';
import {
  CHECKSUM_BYTES,
  FORMAT_VERSION,
  HEADER_BYTES,
  LENGTH_OFFSET,
  MAGIC,
  TRAILER_BYTES,
  VERSION_OFFSET,
} from '../format/format.ts';
import { MAX_BUNDLE_BYTES } from '../format/limits.ts';

const signatureOf = (bytes: Uint8Array): Uint8Array => bytes.subarray(-TRAILER_BYTES, -CHECKSUM_BYTES);

/** Also true for the first few bytes of a bundle, so that one cut very short is still called truncated. */
export function looksLikeBundle(bytes: Uint8Array): boolean {
  return bytes.length > 0 && MAGIC.startsWith(asBuffer(bytes).toString('latin1', 0, MAGIC.length));
}

export const isSigned = (bytes: Uint8Array): boolean => signatureOf(bytes).some((byte) => byte !== 0);

export const checksumOf = (bytes: Uint8Array): string => asBuffer(bytes).subarray(-CHECKSUM_BYTES).toString('hex');

/** Proves that the bytes are a whole, unaltered bundle, and signed by one of `publicKeys` if any are given. */
export function verifyBundle(input: Uint8Array, publicKeys: readonly KeyObject[]): void {
  const bytes = asBuffer(input);
  checkHeader(bytes);
  const checksum = createHash('sha256').update(bytes.subarray(0, -CHECKSUM_BYTES)).digest();
  if (!checksum.equals(bytes.subarray(-CHECKSUM_BYTES))) {
    const [expected, found] = [checksumOf(bytes), checksum.toString('hex')].map((hex) => hex.slice(0, 12));
    throw new BundleError(`the bundle was altered or damaged: its checksum should be ${expected}, and is ${found}`);
  }
  if (publicKeys.length === 0) return;
  if (!isSigned(bytes)) throw new BundleError('the bundle is not signed');
  if (!publicKeys.some((key) => verify(null, bytes.subarray(0, -TRAILER_BYTES), key, signatureOf(bytes)))) {
    throw new BundleError("the bundle's signature fits none of the trusted keys");
  }
}

function checkHeader(bytes: Buffer): void {
  if (!looksLikeBundle(bytes)) throw new BundleError(`not a Privet bundle${whatElse(bytes)}`);
  if (bytes.length < HEADER_BYTES + TRAILER_BYTES) {
    throw new BundleError(`the bundle is truncated: it has only ${bytes.length} bytes`);
  }
  const version = bytes.readUInt32LE(VERSION_OFFSET);
  if (version !== FORMAT_VERSION) {
    const advice = version > FORMAT_VERSION ? ': upgrade Privet' : '';
    throw new BundleError(`the bundle has format ${version}, and this Privet reads format ${FORMAT_VERSION}${advice}`);
  }
  const length = bytes.readUInt32LE(LENGTH_OFFSET);
  if (bytes.length !== length) {
    const fault = bytes.length < length ? 'is truncated' : 'was altered or damaged';
    throw new BundleError(`the bundle ${fault}: it should have ${length} bytes, and has ${bytes.length}`);
  }
  if (length > MAX_BUNDLE_BYTES) throw new BundleError(`the bundle is larger than ${MAX_BUNDLE_BYTES} bytes`);
}

function whatElse(bytes: Buffer): string {
  const start = bytes.toString('latin1', 0, 512);
  if (start === '') return ': it is empty';
  if (/^(?:\xef\xbb\xbf)?\s*</.test(start)) return ': it looks like an HTML page';
  return /[\0-\x08]/.test(start) ? '' : ': it is text, and rule files need "privet compile" first';
}

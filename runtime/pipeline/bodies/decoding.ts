import { promisify } from 'node:util';
import { zlib } from '../../base/node-zlib.ts';
import type { Coding } from '../outcomes.ts';
import { ByteAllowance } from './byte-allowance.ts';
import { gzipDataOffset } from './gzip-header.ts';
import { decodeZstd } from './zstd.ts';

/** Once the bodies that are being decoded and filtered hold this much, further ones wait their turn. */
const MAX_DECODED_BYTES = 48 * 1024 * 1024;
/** Ordinary pages have a queue of their own, so that they do not wait behind bodies that expand hugely. */
const MAX_DECODED_ORDINARY_BYTES = 16 * 1024 * 1024;
const ORDINARY_PAGE_BYTES = 1024 * 1024;
/** Each chunk of output is one trip to zlib's thread, so a chunk should hold most of a page. */
const USUAL_RATIO = 6;
const SMALLEST_CHUNK = 16 * 1024;
const LARGEST_CHUNK = 1024 * 1024;

const CODINGS = new Map<string, Coding>([
  ['gzip', 'gzip'],
  ['x-gzip', 'gzip'],
  ['deflate', 'deflate'],
  ['br', 'br'],
  ['zstd', 'zstd'],
]);

type Options = { readonly maxOutputLength: number; readonly chunkSize: number };

const withZlib =
  (name: 'inflate' | 'inflateRaw' | 'brotliDecompress') =>
  (body: Buffer, options: Options): Promise<Buffer> =>
    promisify<Buffer, Options, Buffer>(zlib()[name])(body, options);
const [inflate, inflateRaw] = [withZlib('inflate'), withZlib('inflateRaw')];

/** All of them stop as soon as their output passes the limit, and none holds up the event loop. */
const DECODERS: Record<Coding, (body: Buffer, options: Options) => Promise<Buffer>> = {
  // Unlike gunzip, and like Privoxy, this minds neither the checksums nor what follows the stream.
  gzip: async (body, options) => inflateRaw(body.subarray(gzipDataOffset(body)), options),
  deflate: (body, options) => (hasZlibHeader(body) ? inflate(body, options) : inflateRaw(body, options)),
  br: withZlib('brotliDecompress'),
  zstd: decodeZstd,
};

const ordinaryPages = new ByteAllowance(MAX_DECODED_ORDINARY_BYTES);
const largeBodies = new ByteAllowance(MAX_DECODED_BYTES);

/** The coding that a Content-Encoding value names. Several on top of each other count as unknown. */
export function codingOf(value: string | undefined): Coding | 'unknown' | undefined {
  const name = value?.trim().toLowerCase();
  return !name || name === 'identity' ? undefined : (CODINGS.get(name) ?? 'unknown');
}

/** Decodes a body and hands it to `use`. Rejects if the body is damaged, or decodes to more than `limit` bytes. */
export async function withDecoded<Result>(
  coding: Coding,
  body: Buffer,
  limit: number,
  use: (plain: Buffer) => Promise<Result>,
): Promise<Result> {
  const seemsOrdinary = limit > ORDINARY_PAGE_BYTES && body.length * USUAL_RATIO <= ORDINARY_PAGE_BYTES;
  const decoded =
    (seemsOrdinary && (await decodeWithin(ordinaryPages, ORDINARY_PAGE_BYTES, coding, body))) ||
    (await decodeWithin(largeBodies, limit, coding, body));
  if (!decoded) throw new Error(`its ${coding} cannot be decoded: it is larger than buffer-limit`);
  try {
    return await use(decoded.plain);
  } finally {
    decoded.allowance.give(decoded.plain.length);
  }
}

/** Gives nothing for a body that decodes to more than `limit`. Otherwise its size stays taken from the allowance. */
async function decodeWithin(
  allowance: ByteAllowance,
  limit: number,
  coding: Coding,
  body: Buffer,
): Promise<{ plain: Buffer; allowance: ByteAllowance } | undefined> {
  const chunkSize = Math.min(Math.max(body.length * USUAL_RATIO, SMALLEST_CHUNK), LARGEST_CHUNK);
  await allowance.take(limit);
  try {
    const plain = await DECODERS[coding](body, { maxOutputLength: limit, chunkSize });
    allowance.give(limit - plain.length);
    return { plain, allowance };
  } catch (error) {
    allowance.give(limit);
    if (error instanceof RangeError) return undefined;
    throw new Error(`its ${coding} cannot be decoded: ${(error as Error).message}`);
  }
}

/** `deflate` should have zlib's wrapper, but some servers leave it out. */
function hasZlibHeader(body: Buffer): boolean {
  return body.length >= 2 && (body[0] & 0x8f) === 8 && body.readUInt16BE() % 31 === 0;
}

// Content codings, undone as their bytes arrive. None of the decoders holds up the event loop for long.
import type { Transform } from 'node:stream';
import type { Zlib } from 'node:zlib';
import { zlib } from '../../base/node-zlib.ts';
import { ByteSource } from './byte-source.ts';
import { skipGzipHeader, startsGzipMember } from './gzip-header.ts';
import { ZlibDecoder } from './zlib-decoder.ts';
import { decodeZstd } from './zstd.ts';

export type Coding = 'gzip' | 'deflate' | 'br' | 'zstd';

const CODINGS = new Map<string, Coding>([
  ['gzip', 'gzip'],
  ['x-gzip', 'gzip'],
  ['deflate', 'deflate'],
  ['br', 'br'],
  ['zstd', 'zstd'],
]);

/** An empty last block, which ends a stream that was flushed but never finished. */
const DEFLATE_END = Buffer.of(1, 0, 0, 0xff, 0xff);
const BROTLI_END = Buffer.of(3);
const GZIP_TRAILER_BYTES = 8;
const ZLIB_HEADER_BYTES = 2;
/** Each costs a decoder and a trip to its thread, and may be only twenty bytes. */
const MAX_GZIP_MEMBERS = 1024;

/** The coding that a Content-Encoding value names. Several on top of each other count as unknown. */
export function codingOf(value: string | undefined): Coding | 'unknown' | undefined {
  const name = value?.trim().toLowerCase();
  return !name || name === 'identity' ? undefined : (CODINGS.get(name) ?? 'unknown');
}

/**
 * Yields the decoded bytes in chunks of up to `chunkSize`, and reads on only as they are taken. Like a browser, it minds
 * neither gzip's checksums nor what follows the data. Throws if the data is damaged, or ends in the middle of a block.
 */
export function decode(
  coding: Coding,
  chunks: AsyncIterable<Buffer> | Iterable<Buffer>,
  chunkSize: number,
): AsyncGenerator<Buffer> {
  const input = new ByteSource(chunks);
  if (coding === 'zstd') return decodeZstd(input, chunkSize);
  if (coding === 'br') return decodeStream(zlib().createBrotliDecompress({ chunkSize }), input, BROTLI_END);
  return coding === 'gzip' ? decodeGzip(input, chunkSize) : decodeDeflate(input, chunkSize);
}

async function* decodeGzip(input: ByteSource, chunkSize: number): AsyncGenerator<Buffer> {
  for (let members = 1; members <= MAX_GZIP_MEMBERS; members++) {
    await skipGzipHeader(input);
    yield* decodeStream(zlib().createInflateRaw({ chunkSize }), input, DEFLATE_END);
    await input.read(GZIP_TRAILER_BYTES);
    if (!(await startsGzipMember(input))) return;
  }
  throw new Error(`it has more than ${MAX_GZIP_MEMBERS} members`);
}

/** `deflate` should have zlib's wrapper, but some servers leave it out. */
async function* decodeDeflate(input: ByteSource, chunkSize: number): AsyncGenerator<Buffer> {
  const start = await input.read(ZLIB_HEADER_BYTES);
  const isWrapped = start.length === ZLIB_HEADER_BYTES && (start[0] & 0x8f) === 8 && start.readUInt16BE() % 31 === 0;
  if (!isWrapped) input.unread(start);
  yield* decodeStream(zlib().createInflateRaw({ chunkSize }), input, DEFLATE_END);
}

/** Decodes one stream, and leaves what follows it in `input`. */
async function* decodeStream(stream: Transform & Zlib, input: ByteSource, lastBlock: Buffer): AsyncGenerator<Buffer> {
  const decoder = new ZlibDecoder(stream);
  try {
    for (let chunk = await input.next(); chunk; chunk = await input.next()) {
      const used = yield* decoder.write(chunk);
      if (used < chunk.length) return input.unread(chunk.subarray(used));
    }
    // A finished stream takes none of this, and a flushed one takes exactly the block.
    const { done, value } = await decoder.write(Buffer.concat([lastBlock, Buffer.of(0)])).next();
    if (!done || (value !== 0 && value !== lastBlock.length)) throw new Error('it is cut short');
  } finally {
    decoder.close();
  }
}

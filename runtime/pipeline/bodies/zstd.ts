import { setImmediate as nextTurn } from 'node:timers/promises';
import { promisify } from 'node:util';
import type { brotliDecompress } from 'node:zlib';
import { zlib } from '../../base/node-zlib.ts';
import { withTimeLimit } from '../../engine/regex/time-limit.ts';
import { zstdBlockEnds } from './zstd-frames.ts';

/** The longest that fzstd may take over one block, during which it holds the event loop. */
const MAX_BLOCK_MILLISECONDS = 250;
/** By the clock, since other bodies may be waiting for this one's share of the memory for decoding. */
const MAX_BODY_MILLISECONDS = 5000;

interface Options {
  readonly maxOutputLength: number;
}

/** Rejects with a RangeError as soon as the output passes the limit. */
export async function decodeZstd(body: Buffer, options: Options): Promise<Buffer> {
  const blockEnds = zstdBlockEnds(body);
  // Node has this from version 22.15 on.
  const { zstdDecompress } = zlib() as { zstdDecompress?: typeof brotliDecompress };
  return zstdDecompress ? promisify(zstdDecompress)(body, options) : decodeInScript(body, blockEnds, options);
}

/** fzstd works on the event loop and trusts its input, so it gets one block at a time, and little time for each. */
async function decodeInScript(
  body: Buffer,
  blockEnds: readonly number[],
  { maxOutputLength }: Options,
): Promise<Buffer> {
  const { Decompress } = await import('fzstd');
  const pieces: Uint8Array[] = [];
  let size = 0;
  const decoder = new Decompress((piece) => {
    size += piece.length;
    if (size > maxOutputLength) throw new RangeError('too much output');
    pieces.push(piece);
  });

  const deadline = performance.now() + MAX_BODY_MILLISECONDS;
  let from = 0;
  for (const to of [...blockEnds, body.length]) {
    const [input, isLast] = [body.subarray(from, to), to === body.length];
    withTimeLimit(MAX_BLOCK_MILLISECONDS, () => decoder.push(input, isLast));
    if (isLast) break;
    if (performance.now() > deadline) throw new Error('out of time');
    from = to;
    await nextTurn();
  }
  return Buffer.concat(pieces);
}

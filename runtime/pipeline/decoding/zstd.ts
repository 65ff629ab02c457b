import { setImmediate as nextIteration } from 'node:timers/promises';
import type { createBrotliDecompress } from 'node:zlib';
import { zlib } from '../../base/node-zlib.ts';
import { Semaphore } from '../../base/semaphore.ts';
import type { ByteSource } from './byte-source.ts';
import { ZlibDecoder } from './zlib-decoder.ts';
import { zstdBlocks } from './zstd-frames.ts';
import { ScriptZstdDecoder } from './zstd-script.ts';

export function decodeZstd(input: ByteSource, chunkSize: number): AsyncGenerator<Buffer> {
  // Node has this from version 22.15 on.
  const { createZstdDecompress } = zlib() as { createZstdDecompress?: typeof createBrotliDecompress };
  if (createZstdDecompress === undefined) return decodeInScript(input);
  return decodeNatively(input, () => new ZlibDecoder(createZstdDecompress({ chunkSize })));
}

/** Node's decoder stops after one frame, so each frame gets its own. */
async function* decodeNatively(input: ByteSource, create: () => ZlibDecoder): AsyncGenerator<Buffer> {
  let decoder: ZlibDecoder | undefined;
  try {
    for await (const { bytes, isLast } of zstdBlocks(input)) {
      decoder ??= create();
      yield* decoder.write(bytes);
      if (!isLast) continue;
      decoder.close();
      decoder = undefined;
    }
  } finally {
    decoder?.close();
  }
}

/** fzstd works on the event loop, so all bodies take turns. */
const oneBlockEachIteration = new Semaphore(1);

async function* decodeInScript(input: ByteSource): AsyncGenerator<Buffer> {
  const decoder = new ScriptZstdDecoder((await import('fzstd')).Decompress);
  let isComplete = true;
  const asBuffers = (pieces: Uint8Array[]) =>
    pieces.map(({ buffer, byteOffset, length }) => Buffer.from(buffer, byteOffset, length));
  for await (const { bytes, isLast } of zstdBlocks(input)) {
    const output = await oneBlockEachIteration.run(async () => {
      await nextIteration();
      return decoder.push(bytes, false);
    });
    yield* asBuffers(output);
    isComplete = isLast;
  }
  // fzstd holds a very short frame back until it has more input, which an empty skippable frame provides.
  if (isComplete) yield* asBuffers(decoder.push(PADDING, false));
}

const PADDING = Buffer.concat([Buffer.of(0x50, 0x2a, 0x4d, 0x18, 16, 0, 0, 0), Buffer.alloc(16)]);

// The outer structure of zstd data: RFC 8878, section 3.1.
import type { ByteSource } from './byte-source.ts';

const FRAME_MAGIC = 0xfd2fb528;
const SKIPPABLE_MAGIC = 0x184d2a5;
const SINGLE_SEGMENT = 0x20;
const HAS_CHECKSUM = 0x04;
const REPEATED_BYTE = 1;

/** A decoder sets the window aside before it reads any data. RFC 9659 allows HTTP no larger one. */
const MAX_WINDOW = 8 * 1024 * 1024;
/** An empty block is three bytes, and can cost a copy of the whole window. */
export const MAX_BLOCKS = 8192;

interface ZstdBlock {
  /** The first block of a frame begins with the frame's header, and the last ends with its checksum. */
  readonly bytes: Buffer;
  readonly isLast: boolean;
}

/**
 * The blocks of all frames. The input may end after any block, as it does when a server flushes and never finishes.
 * Throws if the frames are damaged or ask for too much memory.
 */
export async function* zstdBlocks(input: ByteSource): AsyncGenerator<ZstdBlock> {
  let frameHeader: Buffer[] = [];
  let checksumBytes: number | undefined;
  for (let count = 1; (await input.peek(1)).length > 0; count++) {
    if (count > MAX_BLOCKS) throw new Error(`it has more than ${MAX_BLOCKS} blocks`);
    if (checksumBytes === undefined) {
      const magic = await input.readAll(4);
      if (magic.readUInt32LE() >>> 4 === SKIPPABLE_MAGIC) {
        await skip(input, (await input.readAll(4)).readUInt32LE());
        continue;
      }
      if (magic.readUInt32LE() !== FRAME_MAGIC) throw new Error('it is not zstd');
      const flags = await input.readAll(1);
      frameHeader = [magic, flags, await readFrameFields(input, flags[0])];
      checksumBytes = flags[0] & HAS_CHECKSUM ? 4 : 0;
    }
    const header = await input.readAll(3);
    const fields = header.readUIntLE(0, 3);
    const isLast = (fields & 1) === 1;
    const size = ((fields >> 1) & 3) === REPEATED_BYTE ? 1 : fields >> 3;
    const rest = await input.readAll(size + (isLast ? checksumBytes : 0));
    yield { bytes: Buffer.concat([...frameHeader.splice(0), header, rest]), isLast };
    if (isLast) checksumBytes = undefined;
  }
}

async function readFrameFields(input: ByteSource, flags: number): Promise<Buffer> {
  const isSingle = (flags & SINGLE_SEGMENT) !== 0;
  const sizeAt = (isSingle ? 0 : 1) + [0, 1, 2, 4][flags & 3];
  const sizeBytes = [isSingle ? 1 : 0, 2, 4, 8][flags >> 6];
  const fields = await input.readAll(sizeAt + sizeBytes);
  const contentSize = () =>
    sizeBytes === 8 ? Number(fields.readBigUInt64LE(sizeAt)) : fields.readUIntLE(sizeAt, sizeBytes);
  // A frame of one segment is its own window.
  const window = isSingle ? contentSize() : 2 ** (7 + (fields[0] >> 3)) * (8 + (fields[0] & 7));
  if (window > MAX_WINDOW) throw new Error('its window is larger than 8 MB');
  return fields;
}

async function skip(input: ByteSource, length: number): Promise<void> {
  for (let left = length; left > 0; ) left -= (await input.readAll(Math.min(left, 64 * 1024))).length;
}

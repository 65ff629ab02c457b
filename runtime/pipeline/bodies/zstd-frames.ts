// The outer structure of zstd data: RFC 8878, section 3.1.
const FRAME_MAGIC = 0xfd2fb528;
const SKIPPABLE_MAGIC = 0x184d2a5;
const SINGLE_SEGMENT = 0x20;
const HAS_CHECKSUM = 0x04;
const REPEATED_BYTE = 1;

/** A decoder sets the window aside before it reads any data. RFC 9659 allows HTTP no larger one. */
const MAX_WINDOW = 8 * 1024 * 1024;
/** An empty block is three bytes, and can cost a copy of the whole window. */
export const MAX_BLOCKS = 8192;

/** Where each block ends. Throws if the frames are damaged or ask for too much memory. */
export function zstdBlockEnds(body: Buffer): number[] {
  const ends: number[] = [];
  for (let at = 0; at < body.length; ) {
    const magic = readNumber(body, at, 4);
    if (magic >>> 4 === SKIPPABLE_MAGIC) at += 8 + readNumber(body, at + 4, 4);
    else if (magic === FRAME_MAGIC) at = walkFrame(body, at + 4, ends);
    else throw new Error('it is not zstd');
    if (at > body.length) throw new Error('it is cut short');
  }
  return ends;
}

function walkFrame(body: Buffer, from: number, ends: number[]): number {
  const flags = readNumber(body, from, 1);
  let at = frameHeaderEnd(body, from + 1, flags);
  for (let isLast = false; !isLast; ) {
    const header = readNumber(body, at, 3);
    isLast = (header & 1) === 1;
    at += 3 + (((header >> 1) & 3) === REPEATED_BYTE ? 1 : header >> 3);
    if (ends.push(at) > MAX_BLOCKS) throw new Error(`it has more than ${MAX_BLOCKS} blocks`);
  }
  return flags & HAS_CHECKSUM ? at + 4 : at;
}

function frameHeaderEnd(body: Buffer, from: number, flags: number): number {
  const isSingle = (flags & SINGLE_SEGMENT) !== 0;
  const sizeAt = from + (isSingle ? 0 : 1) + [0, 1, 2, 4][flags & 3];
  const sizeBytes = [isSingle ? 1 : 0, 2, 4, 8][flags >> 6];
  const descriptor = readNumber(body, from, 1);
  // A frame of one segment is its own window.
  const window = isSingle ? readNumber(body, sizeAt, sizeBytes) : 2 ** (7 + (descriptor >> 3)) * (8 + (descriptor & 7));
  if (window > MAX_WINDOW) throw new Error('its window is larger than 8 MB');
  return sizeAt + sizeBytes;
}

function readNumber(body: Buffer, at: number, bytes: number): number {
  if (at + bytes > body.length) throw new Error('it is cut short');
  return bytes === 8 ? Number(body.readBigUInt64LE(at)) : body.readUIntLE(at, bytes);
}

import { causeOf } from '../../base/error-cause.ts';
import { Semaphore } from '../../base/semaphore.ts';
import { type Coding, decode } from '../decoding/decode.ts';

/** Once the bodies that are being decoded and filtered hold this much, further ones wait. */
const MAX_DECODED_BYTES = 48 * 1024 * 1024;
/** Ordinary pages have a queue of their own, so that they do not wait behind bodies that expand hugely. */
const MAX_DECODED_ORDINARY_BYTES = 16 * 1024 * 1024;
const ORDINARY_PAGE_BYTES = 1024 * 1024;
/** Each chunk of output is one trip to zlib's thread, so a chunk should hold most of a page. */
const USUAL_RATIO = 6;
const SMALLEST_CHUNK = 16 * 1024;
const LARGEST_CHUNK = 1024 * 1024;

const ordinaryPages = new Semaphore(MAX_DECODED_ORDINARY_BYTES);
const largeBodies = new Semaphore(MAX_DECODED_BYTES);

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
    decoded.memory.release(decoded.plain.length);
  }
}

/** Gives nothing for a body that decodes to more than `limit`. Otherwise its size stays acquired from `memory`. */
async function decodeWithin(
  memory: Semaphore,
  limit: number,
  coding: Coding,
  body: Buffer,
): Promise<{ plain: Buffer; memory: Semaphore } | undefined> {
  const chunkSize = Math.min(Math.max(body.length * USUAL_RATIO, SMALLEST_CHUNK), LARGEST_CHUNK);
  let kept = 0;
  await memory.acquire(limit);
  try {
    const chunks: Buffer[] = [];
    let length = 0;
    for await (const chunk of decode(coding, [body], chunkSize)) {
      length += chunk.length;
      if (length > limit) return undefined;
      chunks.push(chunk);
    }
    kept = length;
    return { plain: chunks.length === 1 ? chunks[0] : Buffer.concat(chunks), memory };
  } catch (error) {
    throw new Error(`its ${coding} cannot be decoded: ${error instanceof Error ? error.message : causeOf(error)}`);
  } finally {
    memory.release(limit - kept);
  }
}

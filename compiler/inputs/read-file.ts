import { createReadStream } from 'node:fs';

const MEGABYTE = 1024 * 1024;

/** Reads a file or a pipe, and gives up past `limit` bytes: a name such as /dev/zero never ends. */
export async function readBounded(file: string, limit: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of createReadStream(file, { highWaterMark: 4 * MEGABYTE })) {
    length += chunk.length;
    if (length > limit) throw new Error(`it is larger than ${limit / MEGABYTE} MB`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

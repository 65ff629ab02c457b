import { createReadStream } from 'node:fs';
import { explaining } from '../../runtime/service/failure.ts';

const MEGABYTE = 1024 * 1024;
const MAX_DATA_BYTES = 256 * MEGABYTE;

export const tooLarge = (limit: number): Error => new Error(`it is larger than ${limit / MEGABYTE} MB`);

/** Reads a file or a pipe, and gives up past `limit` bytes: a name such as /dev/zero never ends. */
export function readBounded(file: string, limit: number): Promise<Buffer> {
  return collect(createReadStream(file, { highWaterMark: 4 * MEGABYTE }), limit);
}

/** The same for data that a command works on, where `-` is standard input. The error names the file. */
export function readData(file: string): Promise<Buffer> {
  return file === '-'
    ? explaining('cannot read standard input', () => collect(process.stdin, MAX_DATA_BYTES))
    : explaining(`cannot read ${file}`, () => readBounded(file, MAX_DATA_BYTES));
}

async function collect(stream: AsyncIterable<Buffer>, limit: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of stream) {
    length += chunk.length;
    if (length > limit) throw tooLarge(limit);
    chunks.push(chunk);
  }
  return chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
}

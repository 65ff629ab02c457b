import { open } from 'node:fs/promises';
import { withErrorContext } from '../../runtime/base/error-context.ts';

const MEGABYTE = 1024 * 1024;
const MAX_DATA_BYTES = 256 * MEGABYTE;

export const tooLarge = (limit: number): Error => new Error(`it is larger than ${limit / MEGABYTE} MB`);

/** Reads a file or a pipe, and gives up past `limit` bytes: a name such as /dev/zero never ends. */
export async function readBounded(file: string, limit: number): Promise<Buffer> {
  const handle = await open(file);
  try {
    const status = await handle.stat();
    if (!status.isFile() || status.size === 0)
      return await collect(handle.createReadStream({ autoClose: false }), limit);
    if (status.size > limit) throw tooLarge(limit);
    // In one piece, so that a long list is not in memory twice.
    const bytes = Buffer.allocUnsafeSlow(status.size);
    let length = 0;
    for (let count = 1; count > 0 && length < bytes.length; length += count) {
      count = (await handle.read(bytes, length, bytes.length - length)).bytesRead;
    }
    return bytes.subarray(0, length);
  } finally {
    await handle.close();
  }
}

/** The same for data that a command works on, where `-` is standard input. The error names the file. */
export function readData(file: string): Promise<Buffer> {
  return file === '-'
    ? withErrorContext('cannot read standard input', () => collect(process.stdin, MAX_DATA_BYTES))
    : withErrorContext(`cannot read ${file}`, () => readBounded(file, MAX_DATA_BYTES));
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

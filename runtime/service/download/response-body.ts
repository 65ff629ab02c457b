import type { IncomingMessage } from 'node:http';
import { promisify } from 'node:util';
import { zlib } from '../../base/node-zlib.ts';

export const ACCEPT_ENCODING = 'gzip, br';

/** `total` is absent where the host does not say. Both count the bytes as they are sent. */
export type OnProgress = (received: number, total: number | undefined) => void;

const tooLarge = (maxBytes: number): Error => new Error(`it is larger than the limit of ${maxBytes / 2 ** 20} MiB`);

/** The whole body, decompressed. It may have `maxBytes`, before and after that. */
export async function readBody(response: IncomingMessage, maxBytes: number, onProgress: OnProgress): Promise<Buffer> {
  const length = response.headers['content-length'];
  const total = length === undefined ? undefined : Number(length);
  if ((total ?? 0) > maxBytes) throw tooLarge(maxBytes);
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of response) {
      size += chunk.length;
      if (size > maxBytes) throw tooLarge(maxBytes);
      chunks.push(chunk);
      onProgress(size, total);
    }
  } catch (error) {
    throw size > maxBytes ? error : new Error(`the download was truncated after ${size} bytes`);
  }
  let body: Buffer = Buffer.concat(chunks, size);
  for (const coding of codingsOf(response).reverse()) body = await decode(body, coding, maxBytes);
  return body;
}

/** Whether a body that ends early would be noticed. One that only the closing connection ends would not. */
export function isDelimited(response: IncomingMessage): boolean {
  const { headers } = response;
  return 'content-length' in headers || 'transfer-encoding' in headers || codingsOf(response).length > 0;
}

function codingsOf({ headers }: IncomingMessage): string[] {
  const codings = headers['content-encoding']?.toLowerCase().split(/[\s,]+/) ?? [];
  return codings.filter((coding) => coding !== '' && coding !== 'identity');
}

async function decode(body: Buffer, coding: string, maxBytes: number): Promise<Buffer> {
  const { gunzip, brotliDecompress, inflate, inflateRaw } = zlib();
  // Some servers send deflate data without its zlib header.
  const hasHeader = body.length > 1 && (body[0] & 0x0f) === 8 && body.readUInt16BE(0) % 31 === 0;
  const decoder = new Map([
    ['gzip', gunzip],
    ['x-gzip', gunzip],
    ['br', brotliDecompress],
    ['deflate', hasHeader ? inflate : inflateRaw],
  ]).get(coding);
  if (decoder === undefined)
    throw new Error(`the host sends the unsupported Content-Encoding ${JSON.stringify(coding)}`);
  return promisify(decoder)(body, { maxOutputLength: maxBytes }).catch((error) => {
    throw error instanceof RangeError ? tooLarge(maxBytes) : new Error(`its ${coding} data is truncated or damaged`);
  });
}

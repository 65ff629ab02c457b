/** How a file was saved. `bytes` is anything unmarked: ASCII, UTF-8 or a legacy code page, all kept as they are. */
export type Encoding = 'bytes' | 'utf-8-bom' | 'utf-16le' | 'utf-16be' | 'utf-16le-bom' | 'utf-16be-bom';

const BYTE_ORDER_MARK = '\ufeff';
const SAMPLE_BYTES = 256;

/** The file as a byte string, without its byte-order mark. UTF-16 becomes UTF-8. */
export function decodeBytes(input: Uint8Array): { text: string; encoding: Encoding } {
  const bytes = Buffer.from(input.buffer, input.byteOffset, input.byteLength);
  const encoding = detectEncoding(bytes);
  if (encoding === 'bytes') return { text: bytes.toString('latin1'), encoding };
  if (encoding === 'utf-8-bom') return { text: bytes.toString('latin1', 3), encoding };
  const characters = new TextDecoder(encoding.startsWith('utf-16le') ? 'utf-16le' : 'utf-16be').decode(bytes);
  return { text: Buffer.from(characters).toString('latin1'), encoding };
}

/** The inverse of `decodeBytes`, so that a rewritten file keeps its encoding. */
export function encodeBytes(text: string, encoding: Encoding): Buffer {
  const bytes = Buffer.from(text, 'latin1');
  if (encoding === 'bytes') return bytes;
  if (encoding === 'utf-8-bom') return Buffer.concat([Buffer.from(BYTE_ORDER_MARK), bytes]);
  const wide = Buffer.from((encoding.endsWith('-bom') ? BYTE_ORDER_MARK : '') + bytes.toString(), 'utf16le');
  return encoding.startsWith('utf-16le') ? wide : wide.swap16();
}

function detectEncoding(bytes: Buffer): Encoding {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return 'utf-8-bom';
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le-bom';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be-bom';
  if (bytes.length < 4 || bytes.length % 2 !== 0) return 'bytes';
  // Rules are mostly ASCII, so unmarked UTF-16 shows as a NUL in every other byte.
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const nuls = [0, 0];
  for (const [index, byte] of sample.entries()) if (byte === 0) nuls[index % 2]++;
  const most = sample.length * 0.3;
  if (nuls[1] > most && nuls[0] < nuls[1] / 4) return 'utf-16le';
  return nuls[0] > most && nuls[1] < nuls[0] / 4 ? 'utf-16be' : 'bytes';
}

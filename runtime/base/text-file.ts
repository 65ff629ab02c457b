import { displayText } from './byte-string.ts';

/** The text of a small file that begins in ASCII, saved as UTF-8, UTF-16 or Windows-1252, with or without a mark. */
export function decodeTextFile(input: Uint8Array): string {
  const bytes = Buffer.from(input.buffer, input.byteOffset, input.byteLength);
  const zero = bytes.indexOf(0);
  if (zero < 0) return displayText(bytes.toString('latin1').replace(/^\xef\xbb\xbf/, ''));
  return new TextDecoder(zero % 2 === 0 ? 'utf-16be' : 'utf-16le').decode(bytes);
}

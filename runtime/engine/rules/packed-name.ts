// Domain names are most of a large bundle. They use 39 characters, so three fit into two bytes.

const ALPHABET = '\0abcdefghijklmnopqrstuvwxyz0123456789.-_';
const BASE = ALPHABET.length;
const CODES = Uint8Array.from(ALPHABET, (character) => character.charCodeAt(0));
const DIGITS = new Uint8Array(128);
for (const [digit, code] of CODES.entries()) DIGITS[code] = digit;

export const MAX_NAME_WORDS = 31;
export const MAX_PACKED_LENGTH = MAX_NAME_WORDS * 3;
const PACKABLE = new RegExp(`^[a-z0-9._-]{1,${MAX_PACKED_LENGTH}}$`);

export const isPackable = (name: string): boolean => PACKABLE.test(name);

export const packedWords = (length: number): number => Math.ceil(length / 3);

/** Packs the first `length` characters of `name`. */
export function packName(name: string, length: number, bytes: Uint8Array, offset: number): void {
  for (let at = 0, out = offset; at < length; at += 3, out += 2) {
    const word = wordAt(name, at, length);
    bytes[out] = word;
    bytes[out + 1] = word >>> 8;
  }
}

export function unpackName(bytes: Uint8Array, offset: number, words: number): string {
  const codes: number[] = [];
  for (let at = offset; at < offset + words * 2; at += 2) {
    const word = bytes[at] | (bytes[at + 1] << 8);
    codes.push(CODES[Math.floor(word / BASE / BASE) % BASE], CODES[Math.floor(word / BASE) % BASE], CODES[word % BASE]);
  }
  while (codes.at(-1) === 0) codes.pop();
  return String.fromCharCode(...codes);
}

/** Where the packed name starts in `text` if it ends there at `end`, or -1. */
export function findName(bytes: Uint8Array, offset: number, words: number, text: string, end: number): number {
  const last = bytes[offset + words * 2 - 2] | (bytes[offset + words * 2 - 1] << 8);
  const start = end - words * 3 + (last % BASE !== 0 ? 0 : last % (BASE * BASE) !== 0 ? 1 : 2);
  if (start < 0) return -1;
  for (let at = start, from = offset; at < end; at += 3, from += 2) {
    if (wordAt(text, at, end) !== (bytes[from] | (bytes[from + 1] << 8))) return -1;
  }
  return start;
}

/** Three characters as one word, padded with zeros from `end`. A character outside the alphabet counts as zero too. */
function wordAt(text: string, from: number, end: number): number {
  let word = 0;
  for (let at = from; at < from + 3; at++) word = word * BASE + (at < end ? DIGITS[text.charCodeAt(at)] | 0 : 0);
  return word;
}

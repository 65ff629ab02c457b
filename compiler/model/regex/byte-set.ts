/** A set of bytes: bit N stands for byte N. */
export type ByteSet = bigint;

export const NO_BYTES: ByteSet = 0n;
export const ALL_BYTES: ByteSet = (1n << 256n) - 1n;

const SINGLE_BYTES = Array.from({ length: 256 }, (_, byte) => 1n << BigInt(byte));

export const singleByte = (byte: number): ByteSet => SINGLE_BYTES[byte];
export const byteRange = (from: number, to: number): ByteSet => (SINGLE_BYTES[to] << 1n) - SINGLE_BYTES[from];
export const hasByte = (set: ByteSet, byte: number): boolean => (set & SINGLE_BYTES[byte]) !== NO_BYTES;
export const complement = (set: ByteSet): ByteSet => set ^ ALL_BYTES;
export const overlap = (one: ByteSet, other: ByteSet): boolean => (one & other) !== NO_BYTES;

const CASE_DISTANCE = 32n;
const ASCII_CAPITALS = byteRange(0x41, 0x5a);
/** JavaScript's flag `i` pairs these with small letters too, which PCRE does not. */
const LATIN1_CAPITALS = byteRange(0xc0, 0xde) ^ singleByte(0xd7);

const withBothCases = (set: ByteSet, capitals: ByteSet): ByteSet =>
  set | ((set & capitals) << CASE_DISTANCE) | ((set >> CASE_DISTANCE) & capitals);

export const foldAscii = (set: ByteSet): ByteSet => withBothCases(set, ASCII_CAPITALS);
export const foldLikeJavaScript = (set: ByteSet): ByteSet => withBothCases(set, ASCII_CAPITALS | LATIN1_CAPITALS);
export const withoutAsciiCapitals = (set: ByteSet): ByteSet => foldAscii(set) & complement(ASCII_CAPITALS);

export const ASCII_LETTERS = foldAscii(ASCII_CAPITALS);
export const LATIN1_LETTERS = foldLikeJavaScript(LATIN1_CAPITALS);

export function bytesOfText(text: string): ByteSet {
  let set = NO_BYTES;
  for (let at = 0; at < text.length; at++) set |= SINGLE_BYTES[text.charCodeAt(at)];
  return set;
}

const MAX_REMEMBERED_SETS = 4096;

/** Caches what is worked out about sets: a rule file uses the same few over and over. */
export function perSet<Result>(compute: (set: ByteSet) => Result): (set: ByteSet) => Result {
  const results = new Map<ByteSet, Result>();
  return (set) => {
    const known = results.get(set);
    if (known !== undefined) return known;
    if (results.size >= MAX_REMEMBERED_SETS) results.clear();
    const result = compute(set);
    results.set(set, result);
    return result;
  };
}

export const membersOf = perSet((set): readonly number[] =>
  [...SINGLE_BYTES.keys()].filter((byte) => hasByte(set, byte)),
);

import { rarityOf } from './byte-rarity.ts';

// The scan looks at every other position, and asks a table whether the pair of bytes there can be part of a literal.
// So each literal is filed twice: under a piece at an even offset, and under one at an odd offset. Where the table
// says yes, a hash of the piece leads to the few literals that are worth comparing.

/** The bytes of a little-endian word that a piece covers: four, two, the first alone or the second alone. */
const MASKS = [-1, 0xffff, 0xff, 0xff00];
const [FOUR_BYTES, TWO_BYTES, FIRST_BYTE, SECOND_BYTE] = MASKS.keys();
/** Setting these bits merges the two cases of each letter, and some other bytes, which comparing sorts out. */
const CASE_BITS = 0x20202020;
const HASH_MULTIPLIER = 0x9e3779b1;
const NO_ENTRY = -1;
/** In bits of rarity: what it costs that another literal is already filed under a piece. */
const CROWDING_PENALTY = 2;

const LOWER_CASE = Uint8Array.from({ length: 256 }, (_, byte) => (byte >= 0x41 && byte <= 0x5a ? byte + 0x20 : byte));

export interface Sighter {
  /** Whether the literal with this index is still of interest. */
  wants(literal: number): boolean;
  found(literal: number, position: number): void;
}

/** Finds any number of lower-case literals in one pass, whatever their case in the body. */
export class LiteralScanner {
  readonly literals: readonly string[];
  readonly longest: number;
  /** For each pair of bytes, a bit for each mask under which a piece starts with that pair. */
  readonly #pairs = new Uint8Array(1 << 16);
  readonly #hashShift: number;
  readonly #buckets: Int32Array;
  // Entry 2N and entry 2N + 1 file literal N.
  readonly #nextEntry: Int32Array;
  readonly #offsets: Int32Array;

  constructor(literals: readonly string[]) {
    this.literals = literals;
    this.longest = literals.reduce((longest, { length }) => Math.max(longest, length), 0);
    this.#hashShift = Math.clz32(16 * literals.length + 1024);
    this.#buckets = new Int32Array(2 ** (32 - this.#hashShift)).fill(NO_ENTRY);
    this.#nextEntry = new Int32Array(2 * literals.length);
    this.#offsets = new Int32Array(2 * literals.length);
    const crowding = new Uint16Array(this.#buckets.length);
    for (let entry = 0; entry < 2 * literals.length; entry++) this.file(entry, crowding);
  }

  /** Reports every literal that lies within `from` and `to`, and perhaps some that overlap the ends. */
  scan(bytes: Uint8Array, from: number, to: number, sighter: Sighter): void {
    if (this.literals.length === 0) return;
    const pairs = this.#pairs;
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    let at = from;
    for (const last = Math.min(to, bytes.length - 10); at < last; at += 8) {
      const low = view.getInt32(at, true);
      const high = view.getInt32(at + 4, true);
      if ((pairs[low & 0xffff] | pairs[low >>> 16] | pairs[high & 0xffff] | pairs[high >>> 16]) === 0) continue;
      for (let pair = at; pair < at + 8; pair += 2) {
        const word = view.getInt32(pair, true);
        if (pairs[word & 0xffff] !== 0) this.examine(bytes, pair, word, sighter);
      }
    }
    for (; at < to; at += 2)
      this.examine(
        bytes,
        at,
        wordOf((offset) => bytes[at + offset]),
        sighter,
      );
  }

  private examine(bytes: Uint8Array, at: number, word: number, sighter: Sighter): void {
    for (let mask = 0, masks = this.#pairs[word & 0xffff]; masks !== 0; mask++, masks >>= 1) {
      if ((masks & 1) === 0) continue;
      for (let entry = this.#buckets[this.bucketOf(word, mask)]; entry !== NO_ENTRY; entry = this.#nextEntry[entry]) {
        const literal = entry >> 1;
        const start = at - this.#offsets[entry];
        if (sighter.wants(literal) && standsAt(bytes, start, this.literals[literal])) sighter.found(literal, start);
      }
    }
  }

  private bucketOf(word: number, mask: number): number {
    return Math.imul((word | CASE_BITS) & MASKS[mask], HASH_MULTIPLIER) >>> this.#hashShift;
  }

  private file(entry: number, crowding: Uint16Array): void {
    const literal = this.literals[entry >> 1];
    const wordAt = (offset: number): number => wordOf((index) => literal.charCodeAt(offset + index));
    let best = { offset: 0, mask: 0, score: Number.NEGATIVE_INFINITY };
    for (const [offset, mask] of piecesOf(literal.length, entry & 1)) {
      const crowd = crowding[this.bucketOf(wordAt(offset), mask)];
      const score = rarityOf(literal.slice(Math.max(0, offset), offset + 2)) - CROWDING_PENALTY * crowd;
      if (score > best.score) best = { offset, mask, score };
    }
    const word = wordAt(best.offset);
    const bucket = this.bucketOf(word, best.mask);
    crowding[bucket]++;
    this.#offsets[entry] = best.offset;
    this.#nextEntry[entry] = this.#buckets[bucket];
    this.#buckets[bucket] = entry;
    for (const first of best.mask === SECOND_BYTE ? LOWER_CASE.keys() : casesOf(word & 0xff)) {
      for (const second of best.mask === FIRST_BYTE ? LOWER_CASE.keys() : casesOf((word >> 8) & 0xff)) {
        this.#pairs[first | (second << 8)] |= 1 << best.mask;
      }
    }
  }
}

/** The widest pieces that a literal has at even offsets, or at odd ones. */
function piecesOf(length: number, parity: number): [offset: number, mask: number][] {
  for (const [mask, width] of [
    [FOUR_BYTES, 4],
    [TWO_BYTES, 2],
  ]) {
    const count = Math.floor((length - parity - width) / 2) + 1;
    if (count > 0) return Array.from({ length: count }, (_, index) => [parity + 2 * index, mask]);
  }
  const ends: [number, number][] = parity === 1 ? [[-1, SECOND_BYTE]] : [];
  return parity < length ? [[parity, FIRST_BYTE], ...ends] : ends;
}

/** Bytes past the end count as 0. */
const wordOf = (byteAt: (index: number) => number): number =>
  byteAt(0) | (byteAt(1) << 8) | (byteAt(2) << 16) | (byteAt(3) << 24);

const casesOf = (byte: number): number[] => (byte >= 0x61 && byte <= 0x7a ? [byte, byte - 0x20] : [byte]);

function standsAt(bytes: Uint8Array, start: number, literal: string): boolean {
  if (start < 0 || start + literal.length > bytes.length) return false;
  for (let at = 0; at < literal.length; at++)
    if (LOWER_CASE[bytes[start + at]] !== literal.charCodeAt(at)) return false;
  return true;
}

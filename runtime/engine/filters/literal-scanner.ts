import { casesOf, rarityOf } from './byte-rarity.ts';
import { FINGERPRINT_BYTES, TeddyPrefilter } from './teddy.ts';

// Each literal is indexed by a fingerprint: its rarest four bytes, or all of a shorter literal. At each position, a table
// says whether any fingerprint starts with the two bytes there. If so, a hash lookup gives the literals to compare.

/** By the length of a fingerprint, the bytes of a little-endian word that it covers. */
const MASKS = [0, 0xff, 0xffff, 0xffffff, -1];
/** Setting these bits merges the two cases of each letter, and some other bytes, which comparing sorts out. */
const CASE_BITS = 0x20202020;
const HASH_MULTIPLIER = 0x9e3779b1;
const NONE = -1;
/** Up to this many literals may share a fingerprint, which keeps the prefilter selective. More would slow comparing. */
const MAX_SHARING = 8;
/** What sharing is worth, in bits of rarity. */
const SHARING_BONUS = 2;
/** The prefilter is not worth starting for fewer bytes. */
const MIN_PREFILTERED_BYTES = 128;

const LOWER_CASE = Uint8Array.from({ length: 256 }, (_, byte) => (byte >= 0x41 && byte <= 0x5a ? byte + 0x20 : byte));

export interface HitCollector {
  /** Whether the literal with this index is still of interest. */
  wants(literal: number): boolean;
  found(literal: number, position: number): void;
}

/** Finds any number of lower-case literals in one pass, whatever their case in the text. */
export class LiteralScanner {
  readonly literals: readonly string[];
  readonly longest: number;
  /** For each pair of bytes, bit N says that a fingerprint of N bytes starts with it. */
  private readonly pairs = new Uint8Array(1 << 16);
  private readonly hashShift: number;
  /** The first literal in each bucket of the hash, and for each literal the next one. */
  private readonly buckets: Int32Array;
  private readonly next: Int32Array;
  /** Where in each literal its fingerprint starts. */
  private readonly offsets: Int32Array;
  private readonly prefilter: TeddyPrefilter | undefined;

  constructor(literals: readonly string[]) {
    this.literals = literals;
    this.longest = literals.reduce((longest, { length }) => Math.max(longest, length), 0);
    this.hashShift = Math.clz32(8 * literals.length + 1024);
    this.buckets = new Int32Array(2 ** (32 - this.hashShift)).fill(NONE);
    this.next = new Int32Array(literals.length);
    this.offsets = new Int32Array(literals.length);
    const uses = new Map<string, number>();
    for (const [index, literal] of literals.entries()) {
      const offset = bestOffset(literal, uses);
      const fingerprint = literal.slice(offset, offset + FINGERPRINT_BYTES);
      uses.set(fingerprint, (uses.get(fingerprint) ?? 0) + 1);
      this.insert(index, offset, fingerprint);
    }
    this.prefilter = TeddyPrefilter.for(new Set(uses.keys()));
  }

  /** Reports every literal whose fingerprint starts between `from` and `to`, so adjoining ranges miss none. */
  scan(bytes: Uint8Array, from: number, to: number, collector: HitCollector): void {
    if (this.literals.length === 0) return;
    if (this.prefilter && to - from >= MIN_PREFILTERED_BYTES) {
      this.prefilter.scan(bytes, from, to, (at) => this.examine(bytes, at, wordAt(bytes, at), collector));
      return;
    }
    const pairs = this.pairs;
    let word = wordAt(bytes, from);
    for (let at = from; at < to; at++) {
      if (pairs[word & 0xffff] !== 0) this.examine(bytes, at, word, collector);
      word = (word >>> 8) | (byteAt(bytes, at + FINGERPRINT_BYTES) << 24);
    }
  }

  private examine(bytes: Uint8Array, at: number, word: number, collector: HitCollector): void {
    for (let lengths = this.pairs[word & 0xffff]; lengths !== 0; ) {
      const length = 31 - Math.clz32(lengths);
      lengths ^= 1 << length;
      for (let literal = this.buckets[this.bucketOf(word, length)]; literal !== NONE; literal = this.next[literal]) {
        const start = at - this.offsets[literal];
        if (collector.wants(literal) && occursAt(bytes, start, this.literals[literal])) collector.found(literal, start);
      }
    }
  }

  private bucketOf(word: number, length: number): number {
    return Math.imul((word | CASE_BITS) & MASKS[length], HASH_MULTIPLIER) >>> this.hashShift;
  }

  private insert(literal: number, offset: number, fingerprint: string): void {
    const bytes = Uint8Array.from(fingerprint, (character) => character.charCodeAt(0));
    const bucket = this.bucketOf(wordAt(bytes, 0), fingerprint.length);
    this.offsets[literal] = offset;
    this.next[literal] = this.buckets[bucket];
    this.buckets[bucket] = literal;
    for (const first of casesOf(bytes[0])) {
      for (const second of fingerprint.length > 1 ? casesOf(bytes[1]) : LOWER_CASE.keys()) {
        this.pairs[first | (second << 8)] |= 1 << fingerprint.length;
      }
    }
  }
}

function bestOffset(literal: string, uses: ReadonlyMap<string, number>): number {
  let best = { offset: 0, score: Number.NEGATIVE_INFINITY };
  for (let offset = 0; offset + FINGERPRINT_BYTES <= literal.length; offset++) {
    const fingerprint = literal.slice(offset, offset + FINGERPRINT_BYTES);
    const sharers = uses.get(fingerprint) ?? 0;
    const score = rarityOf(fingerprint) + (sharers >= MAX_SHARING ? -sharers : Math.sign(sharers) * SHARING_BONUS);
    if (score > best.score) best = { offset, score };
  }
  return best.offset;
}

const byteAt = (bytes: Uint8Array, at: number): number => (at < bytes.length ? bytes[at] : 0);

const wordAt = (bytes: Uint8Array, at: number): number =>
  byteAt(bytes, at) | (byteAt(bytes, at + 1) << 8) | (byteAt(bytes, at + 2) << 16) | (byteAt(bytes, at + 3) << 24);

function occursAt(bytes: Uint8Array, start: number, literal: string): boolean {
  if (start < 0 || start + literal.length > bytes.length) return false;
  for (let at = 0; at < literal.length; at++)
    if (LOWER_CASE[bytes[start + at]] !== literal.charCodeAt(at)) return false;
  return true;
}

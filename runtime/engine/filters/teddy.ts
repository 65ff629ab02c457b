import { BYTE_SHARES, casesOf } from './byte-rarity.ts';
import { TEDDY_WASM } from './teddy.generated.js';

export const FINGERPRINT_BYTES = 4;
/** With more fingerprints than this, nearly every position would pass. */
const MAX_FINGERPRINTS = 128;
const BUCKETS = 8;
const TABLE_BYTES = 16;

// The module's one page of memory: the tables, a chunk of text that fits the CPU cache, and the positions.
const TEXT_AT = 2 * FINGERPRINT_BYTES * TABLE_BYTES;
const CHUNK_BYTES = 16 * 1024;
const POSITIONS_AT = 24 * 1024;

interface WasmScanner {
  readonly bytes: Uint8Array;
  readonly positions: Uint16Array;
  scan(text: number, end: number, positions: number): number;
}

let wasm: WasmScanner | null | undefined;

/** Null where WebAssembly or its vector instructions are missing, or its memory cannot be reserved. */
function instantiate(): WasmScanner | null {
  try {
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(TEDDY_WASM));
    const { buffer } = exports.memory as WebAssembly.Memory;
    return {
      bytes: new Uint8Array(buffer),
      positions: new Uint16Array(buffer, POSITIONS_AT),
      scan: exports.scan as WasmScanner['scan'],
    };
  } catch {
    return null;
  }
}

/** A SIMD prefilter after Hyperscan's Teddy. It reports every position where a fingerprint starts, and a few more. */
export class TeddyPrefilter {
  private readonly wasm: WasmScanner;
  private readonly tables = new Uint8Array(TEXT_AT);

  /** `fingerprints` are in lower case. There is no prefilter if it would not help, or cannot run here. */
  static for(fingerprints: ReadonlySet<string>): TeddyPrefilter | undefined {
    if (fingerprints.size > MAX_FINGERPRINTS) return undefined;
    if (wasm === undefined) wasm = instantiate();
    return wasm ? new TeddyPrefilter(wasm, fingerprints) : undefined;
  }

  private constructor(wasm: WasmScanner, fingerprints: ReadonlySet<string>) {
    this.wasm = wasm;
    const buckets = Array.from({ length: BUCKETS }, () => new Bucket());
    for (const fingerprint of fingerprints) {
      const costs = buckets.map((bucket) => bucket.with(fingerprint).passRate - bucket.passRate);
      const best = costs.indexOf(Math.min(...costs));
      buckets[best] = buckets[best].with(fingerprint);
    }
    for (const [bit, { nibbles }] of buckets.entries()) {
      for (let at = 0; at < TEXT_AT; at++) this.tables[at] |= ((nibbles[at >> 4] >> (at & 15)) & 1) << bit;
    }
  }

  scan(text: Uint8Array, from: number, to: number, visit: (position: number) => void): void {
    const { bytes, positions, scan } = this.wasm;
    bytes.set(this.tables);
    for (let start = from; start < to; start += CHUNK_BYTES) {
      const length = Math.min(CHUNK_BYTES, to - start);
      bytes.set(text.subarray(start, start + length + FINGERPRINT_BYTES), TEXT_AT);
      const count = (scan(TEXT_AT, TEXT_AT + length, POSITIONS_AT) - POSITIONS_AT) / 2;
      for (let index = 0; index < count && positions[index] < length; index++) visit(start + positions[index]);
    }
  }
}

const ANY_NIBBLE = 0xffff;

/** Fingerprints that share one bit of the tables. Any mix of their nibbles passes, so similar ones belong together. */
class Bucket {
  /** For each table, a bit for each nibble of a byte that it allows. */
  readonly nibbles: readonly number[];
  /** A guess at the share of a page's positions that pass. */
  readonly passRate: number;

  constructor(nibbles: readonly number[] = Array(2 * FINGERPRINT_BYTES).fill(0)) {
    this.nibbles = nibbles;
    this.passRate = 1;
    for (let at = 0; at < FINGERPRINT_BYTES; at++) this.passRate *= shareOf(nibbles[2 * at], nibbles[2 * at + 1]);
  }

  with(fingerprint: string): Bucket {
    const nibbles = [...this.nibbles];
    for (let at = 0; at < FINGERPRINT_BYTES; at++) {
      for (const byte of at < fingerprint.length ? casesOf(fingerprint.charCodeAt(at) & 0xff) : []) {
        nibbles[2 * at] |= 1 << (byte & 15);
        nibbles[2 * at + 1] |= 1 << (byte >> 4);
      }
    }
    return new Bucket(nibbles.fill(ANY_NIBBLE, 2 * fingerprint.length));
  }
}

function shareOf(lows: number, highs: number): number {
  let share = 0;
  for (let high = 0; highs >> high !== 0; high++) {
    for (let low = 0; (highs >> high) & 1 && lows >> low !== 0; low++) {
      if ((lows >> low) & 1) share += BYTE_SHARES[(high << 4) | low];
    }
  }
  return share;
}

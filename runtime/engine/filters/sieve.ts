import { BYTE_SHARES, casesOf } from './byte-rarity.ts';
import { SIEVE_CODE } from './sieve.generated.js';

export const PIECE_LENGTH = 4;
/** With more pieces than this, nearly every place would pass. */
const MAX_PIECES = 128;
const GROUPS = 8;
const TABLE_BYTES = 16;

// The module's one page of memory: the tables, a chunk of text that fits the processor's cache, and the places.
const TEXT_AT = 2 * PIECE_LENGTH * TABLE_BYTES;
const CHUNK_BYTES = 16 * 1024;
const PLACES_AT = 24 * 1024;

interface Machine {
  readonly bytes: Uint8Array;
  readonly places: Uint16Array;
  sift(text: number, end: number, places: number): number;
}

let machine: Machine | null | undefined;

/** Null where WebAssembly or its vector instructions are missing, or its memory cannot be reserved. */
function startMachine(): Machine | null {
  try {
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(SIEVE_CODE));
    const { buffer } = exports.memory as WebAssembly.Memory;
    return {
      bytes: new Uint8Array(buffer),
      places: new Uint16Array(buffer, PLACES_AT),
      sift: exports.sift as Machine['sift'],
    };
  } catch {
    return null;
  }
}

/** Passes over most of a text with vector instructions, and keeps every place where one of some pieces starts. */
export class Sieve {
  readonly #machine: Machine;
  readonly #tables = new Uint8Array(TEXT_AT);

  /** `pieces` are in lower case. There is no sieve if it would not help, or cannot run here. */
  static for(pieces: ReadonlySet<string>): Sieve | undefined {
    if (pieces.size > MAX_PIECES) return undefined;
    if (machine === undefined) machine = startMachine();
    return machine ? new Sieve(machine, pieces) : undefined;
  }

  private constructor(machine: Machine, pieces: ReadonlySet<string>) {
    this.#machine = machine;
    const groups = Array.from({ length: GROUPS }, () => new Group());
    for (const piece of pieces) {
      const costs = groups.map((group) => group.with(piece).passRate - group.passRate);
      const best = costs.indexOf(Math.min(...costs));
      groups[best] = groups[best].with(piece);
    }
    for (const [bit, { halves }] of groups.entries()) {
      for (let at = 0; at < TEXT_AT; at++) this.#tables[at] |= ((halves[at >> 4] >> (at & 15)) & 1) << bit;
    }
  }

  sift(text: Uint8Array, from: number, to: number, visit: (position: number) => void): void {
    const { bytes, places, sift } = this.#machine;
    bytes.set(this.#tables);
    for (let start = from; start < to; start += CHUNK_BYTES) {
      const length = Math.min(CHUNK_BYTES, to - start);
      bytes.set(text.subarray(start, start + length + PIECE_LENGTH), TEXT_AT);
      const count = (sift(TEXT_AT, TEXT_AT + length, PLACES_AT) - PLACES_AT) / 2;
      for (let index = 0; index < count && places[index] < length; index++) visit(start + places[index]);
    }
  }
}

const ANY_HALF = 0xffff;

/** Pieces that share a bit. It lets any mix of their halves pass, so pieces that are alike belong together. */
class Group {
  /** For each table, a bit for each half of a byte that it allows. */
  readonly halves: readonly number[];
  /** A guess at the share of a page's places that pass. */
  readonly passRate: number;

  constructor(halves: readonly number[] = Array(2 * PIECE_LENGTH).fill(0)) {
    this.halves = halves;
    this.passRate = 1;
    for (let at = 0; at < PIECE_LENGTH; at++) this.passRate *= shareOf(halves[2 * at], halves[2 * at + 1]);
  }

  with(piece: string): Group {
    const halves = [...this.halves];
    for (let at = 0; at < PIECE_LENGTH; at++) {
      for (const byte of at < piece.length ? casesOf(piece.charCodeAt(at) & 0xff) : []) {
        halves[2 * at] |= 1 << (byte & 15);
        halves[2 * at + 1] |= 1 << (byte >> 4);
      }
    }
    return new Group(halves.fill(ANY_HALF, 2 * piece.length));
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

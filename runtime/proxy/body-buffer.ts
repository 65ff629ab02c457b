import type { Framing } from '../http/framing.ts';

/** All bodies that wait for filters, or for a slow client after them. A larger `buffer-limit` raises it to that. */
const MAX_BUFFERED_BYTES = 128 * 1024 * 1024;
const FIRST_BYTES = 16 * 1024;
const EMPTY = Buffer.alloc(0);

/** Counts what the buffered bodies of one proxy hold together. */
export interface BufferBudget {
  used: number;
}

/** Collects one body. It is charged to the budget as it arrives, so a length that is only declared takes nothing. */
export class BodyBuffer {
  private readonly budget: BufferBudget;
  private readonly limit: number;
  private readonly expected: number;
  private store: Buffer = EMPTY;
  private length = 0;

  constructor(budget: BufferBudget, limit: number, framing: Framing) {
    this.budget = budget;
    this.limit = limit;
    this.expected = framing.kind === 'length' ? framing.length : FIRST_BYTES;
  }

  get bytes(): Buffer {
    return this.store.subarray(0, this.length);
  }

  /** Copies `piece` in, or says which bound that would pass. */
  add(piece: Buffer): 'added' | 'over-limit' | 'over-budget' {
    const length = this.length + piece.length;
    if (length > this.limit) return 'over-limit';
    if (this.budget.used + piece.length > Math.max(MAX_BUFFERED_BYTES, this.limit)) return 'over-budget';
    if (length > this.store.length) this.grow(length);
    piece.copy(this.store, this.length);
    this.charge(length);
    return 'added';
  }

  /** The filters have made `result` of the body, and that is what is held from now on. It may be far larger. */
  chargeFor(result: Buffer): void {
    this.charge(result.length);
    this.store = EMPTY;
  }

  release(): void {
    this.charge(0);
  }

  private charge(length: number): void {
    this.budget.used += length - this.length;
    this.length = length;
  }

  private grow(needed: number): void {
    const larger = Buffer.allocUnsafe(Math.min(this.limit, Math.max(needed, this.expected, 2 * this.store.length)));
    this.store.copy(larger, 0, 0, this.length);
    this.store = larger;
  }
}

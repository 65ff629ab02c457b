import { emptyPoolWhenIdle, recycle, takeBuffer } from '../../base/buffer-pool.ts';
import type { Framing } from '../../message/framing.ts';

/** All bodies that wait for filters, or for a slow client after them. A larger `buffer-limit` raises it to that. */
export const MAX_BUFFERED_BYTES = 128 * 1024 * 1024;
const FIRST_BYTES = 16 * 1024;
/** Room is made for so many times what has arrived, so a length that is only declared takes next to nothing. */
const GROWTH_IF_DECLARED = 8;
const GROWTH_IF_UNKNOWN = 2;
const EMPTY = Buffer.alloc(0);

/** Counts what the buffered bodies of one proxy hold together. */
export interface BufferBudget {
  used: number;
}

/** Collects one body, and charges the memory that it takes to the budget. */
export class BodyBuffer {
  private readonly budget: BufferBudget;
  private readonly limit: number;
  private readonly framing: Framing;
  private store: Buffer = EMPTY;
  private length = 0;
  private charged = 0;

  constructor(budget: BufferBudget, limit: number, framing: Framing) {
    this.budget = budget;
    this.limit = limit;
    this.framing = framing;
  }

  get bytes(): Buffer {
    return this.store.subarray(0, this.length);
  }

  /** Copies `piece` in, or says which bound that would pass. */
  add(piece: Buffer): 'added' | 'over-limit' | 'over-budget' {
    const length = this.length + piece.length;
    if (length > this.limit) return 'over-limit';
    if (length > this.store.length && !this.grow(length)) return 'over-budget';
    piece.copy(this.store, this.length);
    this.length = length;
    return 'added';
  }

  /** Holds what the filters made of the body in its place, if there is room: decoded, it may be far larger. */
  replaceWith(result: Buffer): boolean {
    if (!this.hasRoomFor(result.length)) return false;
    if (result.buffer !== this.store.buffer) recycle(this.store);
    this.hold(result, result.length);
    return true;
  }

  /** The bytes have been copied, and their memory can serve another body. The copy is charged until `release`. */
  recycle(): void {
    recycle(this.store);
    this.store = EMPTY;
    this.length = 0;
  }

  release(): void {
    if (this.charged > 0) emptyPoolWhenIdle();
    this.hold(EMPTY, 0);
  }

  private grow(needed: number): boolean {
    const { framing } = this;
    const wanted =
      framing.kind === 'length'
        ? Math.min(framing.length, needed * GROWTH_IF_DECLARED)
        : Math.max(FIRST_BYTES, needed * GROWTH_IF_UNKNOWN);
    const size = Math.min(this.limit, wanted);
    if (!this.hasRoomFor(size)) return false;
    const larger = takeBuffer(size);
    this.store.copy(larger, 0, 0, this.length);
    recycle(this.store);
    this.hold(larger, this.length);
    return true;
  }

  private hasRoomFor(size: number): boolean {
    return this.budget.used - this.charged + size <= Math.max(MAX_BUFFERED_BYTES, this.limit);
  }

  private hold(store: Buffer, length: number): void {
    this.budget.used += store.length - this.charged;
    this.charged = store.length;
    this.store = store;
    this.length = length;
  }
}

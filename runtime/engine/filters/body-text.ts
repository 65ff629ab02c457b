import { recycle } from '../../base/buffer-pool.ts';
import { type BodyEdit, LiteralHits, type LiteralSet } from './literal-hits.ts';
import type { Subject } from './substitute.ts';

/** One state of a body. It stays bytes, and becomes a string only for a job that must search all of it. */
export class BodyText implements Subject {
  readonly bytes: Buffer;
  private decoded: string | undefined;
  private lastHits: LiteralHits | undefined;
  private readonly ownsBytes: boolean;

  constructor(bytes: Buffer, hits?: LiteralHits, ownsBytes = false) {
    this.bytes = bytes;
    this.lastHits = hits;
    this.ownsBytes = ownsBytes;
  }

  get length(): number {
    return this.bytes.length;
  }

  get string(): string {
    this.decoded ??= this.bytes.toString('latin1');
    return this.decoded;
  }

  slice(from: number, to: number): string {
    return this.decoded?.slice(from, to) ?? this.bytes.toString('latin1', from, to);
  }

  hits(literalSet: LiteralSet): LiteralHits {
    if (this.lastHits?.literalSet !== literalSet) this.lastHits = LiteralHits.scan(literalSet, this.bytes);
    return this.lastHits;
  }

  /** Prepares `hits`, and pauses between steps of `stepBytes`. */
  *scanInSteps(literalSet: LiteralSet, stepBytes: number): Generator<void> {
    if (this.lastHits?.literalSet === literalSet) return;
    const hits = new LiteralHits(literalSet);
    for (let from = 0; from < this.length; from += stepBytes) {
      if (from > 0) yield;
      literalSet.scanner.scan(this.bytes, from, Math.min(this.length, from + stepBytes), hits);
    }
    this.lastHits = hits;
  }

  /** The next state, which a job has written. Without `edits`, it is scanned anew. */
  edited(edits: readonly BodyEdit[] | undefined, bytes: Buffer): BodyText {
    return new BodyText(bytes, edits && this.lastHits?.after(edits, bytes), true);
  }

  /** This state must not be read again. */
  discard(): void {
    if (this.ownsBytes) recycle(this.bytes);
  }
}

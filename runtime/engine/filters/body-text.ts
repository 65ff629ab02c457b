import { type Edit, LiteralHits, type LiteralSet } from './literal-hits.ts';
import { isReusable, returnScratchBuffer } from './scratch-buffers.ts';
import type { Subject } from './substitute.ts';

export const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** One state of a body. It stays bytes, and becomes a string only for a job that must search all of it. */
export class BodyText implements Subject {
  readonly bytes: Buffer;
  private decoded: string | undefined;
  private lastHits: LiteralHits | undefined;
  private readonly scratch: Buffer | undefined;

  /** `scratch` is where `bytes` lie, if a job wrote them. */
  constructor(bytes: Buffer, hits?: LiteralHits, scratch?: Buffer) {
    this.bytes = bytes;
    this.lastHits = hits;
    this.scratch = scratch;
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

  /** The next state, which is the first `length` bytes of `scratch`. Without `edits`, it is scanned anew. */
  edited(edits: readonly Edit[] | undefined, scratch: Buffer, length: number): BodyText {
    const bytes = scratch.subarray(0, length);
    const hits = edits && this.lastHits?.after(edits, bytes);
    return new BodyText(bytes, hits, scratch);
  }

  /** The same state, copied out of the shared scratch buffer. */
  detached(): BodyText {
    if (!this.scratch || !isReusable(this.scratch)) return this;
    return new BodyText(asBuffer(new Uint8Array(this.bytes)), this.lastHits);
  }

  /** This state must not be read again. */
  discard(): void {
    if (this.scratch) returnScratchBuffer(this.scratch);
  }
}

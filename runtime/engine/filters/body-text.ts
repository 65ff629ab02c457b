import { type Edit, LiteralHits, type LiteralSet } from './literal-hits.ts';
import { isReusable, returnScratchBuffer, takeScratchBuffer } from './scratch-buffers.ts';
import type { Subject } from './substitute.ts';

/** A job may not make a body grow past this. */
const MAX_FILTERED_BODY_BYTES = 64 * 1024 * 1024;
/** After more edits than this, one new scan is cheaper than a small one around each. */
const MAX_EDITS_TRACKED = 2000;
const ROOM_TO_GROW = 4096;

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

  /** The state that `edits` lead to, which is the first `length` bytes of `scratch`. */
  edited(edits: readonly Edit[], scratch: Buffer, length: number): BodyText {
    const bytes = scratch.subarray(0, length);
    const hits = edits.length > MAX_EDITS_TRACKED ? undefined : this.lastHits?.after(edits, bytes);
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

/** Writes the next state of a body from replacements, which come in order. The old state is left as it is. */
export class BodyEditor {
  private readonly original: BodyText;
  private readonly edits: Edit[] = [];
  private output: Buffer | undefined;
  private written = 0;
  private copied = 0;

  constructor(original: BodyText) {
    this.original = original;
  }

  replace(start: number, end: number, text: string): void {
    const output = this.reserve(this.written + (start - this.copied) + text.length + (this.original.length - end));
    this.written += this.original.bytes.copy(output, this.written, this.copied, start);
    this.written += output.write(text, this.written, 'latin1');
    this.copied = end;
    if (this.edits.length <= MAX_EDITS_TRACKED) this.edits.push({ start, end, length: text.length });
  }

  finish(): BodyText {
    if (!this.output) return this.original;
    const length = this.written + this.original.bytes.copy(this.output, this.written, this.copied);
    return this.original.edited(this.edits, this.output, length);
  }

  private reserve(length: number): Buffer {
    if (this.output && length <= this.output.length) return this.output;
    if (length > Math.max(MAX_FILTERED_BODY_BYTES, this.original.length))
      throw new RangeError('the body grew too long');
    const larger = takeScratchBuffer(Math.ceil(length * (this.output ? 1.5 : 1)) + ROOM_TO_GROW);
    this.output?.copy(larger, 0, 0, this.written);
    this.output = larger;
    return larger;
  }
}

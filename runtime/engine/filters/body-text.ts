import { type Edit, type Lookout, Sightings } from './sightings.ts';
import type { Subject } from './substitute.ts';
import { isReusable, returnWorkspace, takeWorkspace } from './workspaces.ts';

/** A job may not make a body grow past this. */
const MAX_FILTERED_BODY_BYTES = 64 * 1024 * 1024;
/** After more edits than this, one new scan is cheaper than a small one around each. */
const MAX_EDITS_TRACKED = 2000;
const ROOM_TO_GROW = 4096;

export const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** One state of a body. It stays bytes, and becomes a string only for a job that must search all of it. */
export class BodyText implements Subject {
  readonly bytes: Buffer;
  #string: string | undefined;
  #sightings: Sightings | undefined;
  readonly #workspace: Buffer | undefined;

  /** `workspace` is where `bytes` lie, if a job wrote them. */
  constructor(bytes: Buffer, sightings?: Sightings, workspace?: Buffer) {
    this.bytes = bytes;
    this.#sightings = sightings;
    this.#workspace = workspace;
  }

  get length(): number {
    return this.bytes.length;
  }

  get string(): string {
    this.#string ??= this.bytes.toString('latin1');
    return this.#string;
  }

  slice(from: number, to: number): string {
    return this.#string?.slice(from, to) ?? this.bytes.toString('latin1', from, to);
  }

  sightings(lookout: Lookout): Sightings {
    if (this.#sightings?.lookout !== lookout) this.#sightings = Sightings.scan(lookout, this.bytes);
    return this.#sightings;
  }

  /** The state that `edits` lead to, which is the first `length` bytes of `workspace`. */
  edited(edits: readonly Edit[], workspace: Buffer, length: number): BodyText {
    const bytes = workspace.subarray(0, length);
    const sightings = edits.length > MAX_EDITS_TRACKED ? undefined : this.#sightings?.after(edits, bytes);
    return new BodyText(bytes, sightings, workspace);
  }

  /** The same state, in memory that no other body wants. */
  lasting(): BodyText {
    if (!this.#workspace || !isReusable(this.#workspace)) return this;
    return new BodyText(asBuffer(new Uint8Array(this.bytes)), this.#sightings);
  }

  /** This state must not be read again. */
  discard(): void {
    if (this.#workspace) returnWorkspace(this.#workspace);
  }
}

/** Writes the next state of a body from replacements, which come in order. The old state is left as it is. */
export class BodyEditor {
  readonly #original: BodyText;
  readonly #edits: Edit[] = [];
  #output: Buffer | undefined;
  #written = 0;
  #copied = 0;

  constructor(original: BodyText) {
    this.#original = original;
  }

  replace(start: number, end: number, text: string): void {
    const output = this.reserve(this.#written + (start - this.#copied) + text.length + (this.#original.length - end));
    this.#written += this.#original.bytes.copy(output, this.#written, this.#copied, start);
    this.#written += output.write(text, this.#written, 'latin1');
    this.#copied = end;
    if (this.#edits.length <= MAX_EDITS_TRACKED) this.#edits.push({ start, end, length: text.length });
  }

  finish(): BodyText {
    if (!this.#output) return this.#original;
    const length = this.#written + this.#original.bytes.copy(this.#output, this.#written, this.#copied);
    return this.#original.edited(this.#edits, this.#output, length);
  }

  private reserve(length: number): Buffer {
    if (this.#output && length <= this.#output.length) return this.#output;
    if (length > Math.max(MAX_FILTERED_BODY_BYTES, this.#original.length))
      throw new RangeError('the body grew too long');
    const larger = takeWorkspace(Math.ceil(length * (this.#output ? 1.5 : 1)) + ROOM_TO_GROW);
    this.#output?.copy(larger, 0, 0, this.#written);
    this.#output = larger;
    return larger;
  }
}

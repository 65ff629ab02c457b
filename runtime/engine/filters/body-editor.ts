import { takeBuffer } from '../../base/buffer-pool.ts';
import type { RegexMatch } from '../regex/matcher.ts';
import type { BodyText } from './body-text.ts';
import type { BodyEdit } from './literal-hits.ts';
import { endOf, type Output } from './substitute.ts';

/** A job may not make a body grow past this. */
const MAX_FILTERED_BODY_BYTES = 64 * 1024 * 1024;
/** After more edits than this, one new scan is cheaper than a small one around each. */
const MAX_EDITS_TRACKED = 2000;
const ROOM_TO_GROW = 4096;

/** The work of an interrupted job, as plain data. */
export interface PartialOutput {
  readonly searchFrom: number;
  /** The first `copied` bytes of the body have become `output`. */
  readonly copied: number;
  readonly output: Uint8Array;
}

interface Checkpoint extends Omit<PartialOutput, 'output'> {
  readonly written: number;
  readonly editCount: number;
}

/** Writes the next state of a body from a job's replacements. The old state is left as it is. */
export class BodyEditor implements Output {
  readonly original: BodyText;
  private readonly edits: BodyEdit[] = [];
  private output: Buffer | undefined;
  /** Replaced in one assignment after each match, so that an interrupted `replace` can be repeated. */
  private checkpoint: Checkpoint = { searchFrom: 0, copied: 0, written: 0, editCount: 0 };

  constructor(original: BodyText, partial?: PartialOutput) {
    this.original = original;
    if (!partial) return;
    const { searchFrom, copied, output } = partial;
    if (copied > 0 || output.length > 0) this.reserve(output.length + original.length - copied).set(output);
    this.checkpoint = { searchFrom, copied, written: output.length, editCount: MAX_EDITS_TRACKED + 1 };
  }

  get searchFrom(): number {
    return this.checkpoint.searchFrom;
  }

  replace(match: RegexMatch, text: string, searchFrom: number): void {
    let { copied, written, editCount } = this.checkpoint;
    if (text !== match[0]) {
      const [start, end] = [match.index, endOf(match)];
      const output = this.reserve(written + (start - copied) + text.length + (this.original.length - end));
      if (start > copied) written += this.original.bytes.copy(output, written, copied, start);
      written += output.write(text, written, 'latin1');
      copied = end;
      if (editCount <= MAX_EDITS_TRACKED) this.edits[editCount++] = { start, end, length: text.length };
    }
    this.checkpoint = { searchFrom, copied, written, editCount };
  }

  partial(): PartialOutput {
    const { searchFrom, copied, written } = this.checkpoint;
    return { searchFrom, copied, output: new Uint8Array(this.output?.subarray(0, written) ?? []) };
  }

  finish(): BodyText {
    if (!this.output) return this.original;
    const { copied, written, editCount } = this.checkpoint;
    const length = written + this.original.bytes.copy(this.output, written, copied);
    return this.original.edited(
      editCount > MAX_EDITS_TRACKED ? undefined : this.edits,
      this.output.subarray(0, length),
    );
  }

  private reserve(length: number): Buffer {
    if (this.output && length <= this.output.length) return this.output;
    if (length > Math.max(MAX_FILTERED_BODY_BYTES, this.original.length))
      throw new RangeError('the body grew too long');
    const larger = takeBuffer(Math.ceil(length * (this.output ? 1.5 : 1)) + ROOM_TO_GROW);
    this.output?.copy(larger, 0, 0, this.checkpoint.written);
    this.output = larger;
    return larger;
  }
}

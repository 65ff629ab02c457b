import { BundleError } from '../format/bundle-error.ts';
import { damaged, decode, type SchemaValidator, words } from '../format/decode.ts';

export const SECTION_NAME = 'page-rules section';
const PRESENCE_BYTES = 16 * 1024;

/**
 * MessagePack records by number, searched where they lie: a count, that many ascending keys, the offset at which each
 * record ends, and the records.
 */
export class RecordTable<Value> {
  readonly keys: Uint32Array;
  private readonly ends: Uint32Array;
  private readonly records: Uint8Array;
  /** A bit for the low bits of each key. Most keys that are asked for are absent, and this tells without a search. */
  private present: Uint8Array | undefined;
  private readonly isValid: SchemaValidator<Value>;

  constructor(bytes: Uint8Array, isValid: SchemaValidator<Value>) {
    const [count] = words(SECTION_NAME, bytes.subarray(0, 4));
    const recordsStart = 4 + 8 * count;
    if (!(recordsStart <= bytes.length)) throw damaged(SECTION_NAME, 'a table runs past its end');
    const table = words(SECTION_NAME, bytes.subarray(4, recordsStart));
    this.keys = table.subarray(0, count);
    this.ends = table.subarray(count);
    this.records = bytes.subarray(recordsStart);
    this.isValid = isValid;
  }

  /** A record that is damaged, or of a kind that a later release added, counts as absent. */
  get(key: number): Value | undefined {
    this.present ??= bitsFor(this.keys);
    if ((this.present[(key >>> 3) & (PRESENCE_BYTES - 1)] & (1 << (key & 7))) === 0) return undefined;
    let low = 0;
    for (let high = this.keys.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (this.keys[middle] < key) low = middle + 1;
      else high = middle;
    }
    if (this.keys[low] !== key) return undefined;
    try {
      return decode(
        SECTION_NAME,
        this.records.subarray(low === 0 ? 0 : this.ends[low - 1], this.ends[low]),
        this.isValid,
      );
    } catch (error) {
      if (error instanceof BundleError) return undefined;
      throw error;
    }
  }
}

function bitsFor(keys: Uint32Array): Uint8Array {
  const bits = new Uint8Array(PRESENCE_BYTES);
  for (const key of keys) bits[(key >>> 3) & (PRESENCE_BYTES - 1)] |= 1 << (key & 7);
  return bits;
}

import { endianness } from 'node:os';
import { Packr } from 'msgpackr/pack';

// Plain MessagePack in its shortest form, which any reader can take.
const packr = new Packr({ useRecords: false, variableMapSize: true, skipValues: [undefined] });

export const pack = (value: unknown): Uint8Array => packr.pack(value);

/** In little-endian order. The result may share its memory with `values`. */
export function packWords(values: readonly number[] | Int32Array | Uint32Array): Uint8Array {
  const words = ArrayBuffer.isView(values) ? values : Uint32Array.from(values);
  const bytes = Buffer.from(words.buffer, words.byteOffset, words.byteLength);
  return endianness() === 'LE' ? bytes : Buffer.from(bytes).swap32();
}

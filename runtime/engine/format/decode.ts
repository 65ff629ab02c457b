import { Unpackr } from 'msgpackr/unpack';
import { BundleError } from './bundle-error.ts';

export interface SchemaValidator<Value> {
  (value: unknown): value is Value;
  errors?: readonly { readonly instancePath: string; readonly keyword: string }[] | null;
}

// Plain MessagePack: with records msgpackr would generate code from the file, and with clones build cycles.
const unpackr = new Unpackr({ useRecords: false, structuredClone: false, int64AsType: 'number' });

export const damaged = (part: string, cause: string): BundleError =>
  new BundleError(`the bundle's ${part} is damaged: ${cause.replace(/[^ -~]/g, '?').slice(0, 200)}`);

/** Unpacks a part of a bundle, and holds it to its schema. */
export function decode<Value>(part: string, bytes: Uint8Array, isValid: SchemaValidator<Value>): Value {
  let value: unknown;
  try {
    value = unpackr.unpack(bytes);
    if (isValid(value)) return value;
  } catch {
    throw damaged(part, 'it is not MessagePack');
  }
  const error = isValid.errors?.[0];
  throw damaged(part, `${error?.instancePath || 'it'} breaks the schema's rule "${error?.keyword}"`);
}

const LITTLE_ENDIAN = new Uint8Array(Uint32Array.of(1).buffer)[0] === 1;

/** A table of little-endian words: a view where the machine allows, else a copy. */
export function words(part: string, bytes: Uint8Array): Uint32Array {
  if (bytes.length % 4 !== 0) throw damaged(part, 'it does not hold whole words');
  const length = bytes.length / 4;
  if (LITTLE_ENDIAN && bytes.byteOffset % 4 === 0) return new Uint32Array(bytes.buffer, bytes.byteOffset, length);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return new Uint32Array(length).map((_, index) => view.getUint32(index * 4, true));
}

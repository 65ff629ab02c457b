import { Packr } from 'msgpackr/pack';

// Plain MessagePack in its shortest form, which any reader can take.
const packr = new Packr({ useRecords: false, variableMapSize: true, skipValues: [undefined] });

export const pack = (value: unknown): Uint8Array => packr.pack(value);

export function packWords(values: ArrayLike<number>): Uint8Array {
  const view = new DataView(new ArrayBuffer(values.length * 4));
  for (let index = 0; index < values.length; index++) view.setUint32(index * 4, values[index], true);
  return new Uint8Array(view.buffer);
}

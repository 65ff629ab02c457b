import { toByteString } from '../../../base/byte-string.ts';

const NAMED: Readonly<Record<string, string>> = { amp: '&', apos: "'", gt: '>', lt: '<', nbsp: '\xa0', quot: '"' };
const REFERENCE = /&(?:#(\d{1,7})|#[xX]([\da-fA-F]{1,6})|(amp|apos|gt|lt|nbsp|quot));/g;

/** Undoes numeric character references and the commonest named ones, to UTF-8. */
export function decodeReferences(source: string): string {
  if (!source.includes('&')) return source;
  return source.replace(REFERENCE, (written, decimal, hex, name) => {
    const code = decimal ? Number(decimal) : Number.parseInt(hex, 16);
    return toByteString(name ? NAMED[name] : code <= 0x10ffff ? String.fromCodePoint(code) : written);
  });
}

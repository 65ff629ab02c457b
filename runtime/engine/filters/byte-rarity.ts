/** The usual bytes of HTML, CSS and scripts, in rows that each occur about half as often as the row before. */
const ROWS = [' e', 'taisonrl', 'cdpmh"/-u', 'gf=<>.b0\n\t', 'w1v2yk_:,3', "x456789;()'&\r", 'jzq%{}#?!'];
const COMMONEST_BITS = 3;
const UNLISTED_BITS = 12;

const BITS = new Uint8Array(256).fill(UNLISTED_BITS);
for (const [row, bytes] of ROWS.entries()) for (const byte of bytes) BITS[byte.charCodeAt(0)] = COMMONEST_BITS + row;

/** Estimates how rare a lower-case literal is in pages: -log2 of its chance to occur at a given position. */
export function rarityOf(literal: string): number {
  let bits = 0;
  for (let at = 0; at < literal.length; at++) bits += BITS[literal.charCodeAt(at) & 0xff];
  return bits;
}

/** The same estimate for each byte, as its share of a page. */
export const BYTE_SHARES = Float64Array.from(BITS, (bits) => 2 ** -bits);

/** A byte of a lower-case literal, and its capital if it has one. */
export const casesOf = (byte: number): number[] => (byte >= 0x61 && byte <= 0x7a ? [byte, byte - 0x20] : [byte]);

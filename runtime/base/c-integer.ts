const C_INTEGER = /^([+-]?)(?:0x([\da-f]+)|(0[0-7]*)|([1-9]\d*))$/i;

/** Reads a whole number as Privoxy does, in C's notation: `0x100` is 256, `0777` is 511, and `08` is none. */
export function parseCInteger(text: string): number | undefined {
  const match = C_INTEGER.exec(text);
  if (!match) return undefined;
  const [, sign, hexadecimal, octal, decimal] = match;
  const value = Number.parseInt(hexadecimal ?? octal ?? decimal, hexadecimal ? 16 : octal ? 8 : 10);
  return sign === '-' ? 0 - value : value;
}

/** The same for a number in the config, where a leading zero does not make it octal: `0777` is 777. */
export function parseConfigInteger(text: string): number | undefined {
  return parseCInteger(text.replace(/^([+-]?)0+(?=\d+$)/, '$1'));
}

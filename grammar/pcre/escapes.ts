import type { PcreProperty, PcreShorthand } from './ast.ts';
import type { Cursor } from './cursor.ts';

// The escapes that mean the same inside and outside a class. Each reader starts after the backslash.

const CONTROL_CODES: Readonly<Record<string, number>> = { a: 7, e: 27, f: 12, n: 10, r: 13, t: 9 };
const GENERAL_CATEGORY = /^(?:C[cfnos]?|L[lmotu&]?|M[cen]?|N[dlo]?|P[cdefios]?|S[ckmo]?|Z[lps]?)$/;
const SPECIAL_PROPERTY = /^(?:Any|X(?:an|ps|sp|uc|wd))$/;
const HIGHEST_CODE_POINT = 0x10ffff;

/** `\d` and its kin, or a Unicode property. */
export function readSetEscape(cursor: Cursor): PcreShorthand | PcreProperty | undefined {
  const shorthand = cursor.take(/[dswhv]/iy);
  if (shorthand) return { kind: 'PcreShorthand', letter: shorthand[0], ...cursor.range };
  const letter = cursor.take(/p/iy)?.[0];
  if (letter === undefined) return undefined;
  const match = cursor.take(/\{(\^?)([^}]*)\}|([^{])/y) ?? cursor.fail(`\\${letter} needs a property name`);
  const name = match[2] ?? match[3];
  if (!isProperty(name)) cursor.fail('unknown Unicode property');
  return { kind: 'PcreProperty', name, negated: (letter === 'P') !== (match[1] === '^'), ...cursor.range };
}

function isProperty(name: string): boolean {
  if (GENERAL_CATEGORY.test(name) || SPECIAL_PROPERTY.test(name)) return true;
  try {
    return /^\w+$/.test(name) && new RegExp(`\\p{Script=${name}}`, 'u').unicode;
  } catch {
    return false;
  }
}

/** An escape that stands for one character. One that PCRE does not know is the character itself, unless `(?X)` is on. */
export function readCharacterEscape(cursor: Cursor, strict: boolean): number {
  if (cursor.atEnd) cursor.fail('the regex ends in a backslash');
  const octal = cursor.take(/[0-7]{1,3}/y);
  if (octal) return checkedCode(cursor, octal[0], 8);
  const code = cursor.takeCharacter();
  const letter = String.fromCodePoint(code);
  switch (letter) {
    case 'x':
      if (cursor.peek() === '{') return bracedCode(cursor, /\{([\da-f]+)\}/iy, 16);
      return Number.parseInt(cursor.take(/[\da-f]{1,2}/iy)?.[0] ?? '0', 16);
    case 'o':
      return bracedCode(cursor, /\{([0-7]+)\}/y, 8);
    case 'c': {
      const [control] = cursor.take(/[\0-\x7f]/y) ?? cursor.fail('\\c needs an ASCII character after it');
      return control.toUpperCase().charCodeAt(0) ^ 0x40;
    }
    default:
      if ('lLuU'.includes(letter) || (strict && /[ijmqyFIJMOTY]/.test(letter))) cursor.fail(`PCRE has no \\${letter}`);
      return CONTROL_CODES[letter] ?? code;
  }
}

function bracedCode(cursor: Cursor, braced: RegExp, radix: number): number {
  const match = cursor.take(braced) ?? cursor.fail(`expected ${radix === 8 ? 'octal' : 'hex'} digits in braces`);
  return checkedCode(cursor, match[1], radix);
}

function checkedCode(cursor: Cursor, digits: string, radix: number): number {
  const code = Number.parseInt(digits, radix);
  if (!cursor.utf8 && code > 0xff) cursor.fail('a character code above 255 needs (*UTF8)');
  if (code > HIGHEST_CODE_POINT || (code >= 0xd800 && code <= 0xdfff)) cursor.fail('not a Unicode character');
  return code;
}

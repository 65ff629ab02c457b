import type { PcreProperty, PcreShorthand } from './ast.ts';
import type { Cursor } from './cursor.ts';
import { canonicalProperty } from './properties.ts';

// The escapes that mean the same inside and outside a class. Each reader starts after the backslash.

const CONTROL_CODES: Readonly<Record<string, number>> = { a: 7, e: 27, f: 12, n: 10, r: 13, t: 9 };
const HIGHEST_CODE_POINT = 0x10ffff;
/** `\N{U+41}`, which is a character, unlike any other `\N`. */
export const CODE_POINT_ESCAPE = /N\{[ \t]*U\+/y;

/** `\d` and the like, or a Unicode property. */
export function readSetEscape(cursor: Cursor): PcreShorthand | PcreProperty | undefined {
  const shorthand = cursor.take(/[dswhv]/iy);
  if (shorthand) return { kind: 'PcreShorthand', letter: shorthand[0], ...cursor.range };
  const letter = cursor.take(/p/iy)?.[0];
  if (letter === undefined) return undefined;
  const match = cursor.take(/\{[\s_-]*(\^?)([^}]*)\}|([^{])/y) ?? cursor.fail(`\\${letter} needs a property name`);
  const written = match[2] ?? match[3];
  if (/^\s*(?:bc|bidi[\s_-]*class)\s*[:=]/i.test(written)) cursor.unsupported('the property Bidi_Class');
  const name = canonicalProperty(written) ?? cursor.fail('unknown Unicode property, or one that is not supported');
  return { kind: 'PcreProperty', name, negated: (letter === 'P') !== (match[1] === '^'), ...cursor.range };
}

/** An escape that stands for one character. An unknown one is the character itself, as in PCRE 8, unless `(?X)` is on. */
export function readCharacterEscape(cursor: Cursor, strict: boolean): number {
  if (cursor.atEnd) cursor.fail('the regex ends in a backslash');
  const octal = cursor.take(/[0-7]{1,3}/y);
  if (octal) return checkedCode(cursor, octal[0], 8);
  const code = cursor.takeCharacter();
  const letter = String.fromCodePoint(code);
  switch (letter) {
    case 'x':
      if (cursor.peek() === '{') return bracedCode(cursor, /\{[ \t]*([\da-f]+)[ \t]*\}/iy, 16);
      if (!cursor.sees(/[\da-f]/iy)) cursor.legacy('\\x without digits');
      return Number.parseInt(cursor.take(/[\da-f]{1,2}/iy)?.[0] ?? '0', 16);
    case 'N':
      if (!cursor.utf8) cursor.fail('\\N{U+…} needs (*UTF)');
      return bracedCode(cursor, /\{[ \t]*U\+([\da-f]+)[ \t]*\}/iy, 16);
    case 'o':
      return bracedCode(cursor, /\{[ \t]*([0-7]+)[ \t]*\}/y, 8);
    case 'c': {
      const [control] = cursor.take(/[\0-\x7f]/y) ?? cursor.fail('\\c needs an ASCII character after it');
      return control.toUpperCase().charCodeAt(0) ^ 0x40;
    }
    default:
      if ('lLuU'.includes(letter) || (strict && /[ijmqyFIJMOTY]/.test(letter))) cursor.fail(`PCRE has no \\${letter}`);
      if (/[ijmqyABCFGIJKMORTXYZz]/.test(letter)) cursor.legacy(`\\${letter} for the letter ${letter}`);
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

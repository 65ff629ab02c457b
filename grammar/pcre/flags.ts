import type { PcreFlags } from './ast.ts';
import type { Cursor } from './cursor.ts';

/** The flags that change how a regex is read. Each holds until its group ends. */
export interface LexerFlags {
  extended: boolean;
  /** `(?xx)`: blanks are ignored in classes too. */
  extendedClasses: boolean;
  /** `(?n)`: only named groups capture. */
  namedCapturesOnly: boolean;
  duplicateNames: boolean;
  /** PCRE 8's `(?X)`: an unknown escape is an error. */
  strictEscapes: boolean;
}

/** The letters between `(?` and `:` or `)`. */
export const FLAG_LETTERS = /(\^?(?:a[DPSTW]?|[imnrsxJUX-])*)([:)])/y;

const TREE_FLAGS: Readonly<Record<string, keyof PcreFlags>> = {
  i: 'ignoreCase',
  m: 'multiline',
  s: 'dotAll',
  x: 'extended',
  U: 'ungreedy',
};
/** What `(?^)` stands for. */
const RESET = '-imnsx';

/** Changes `lexer`, and returns the changes that belong in the syntax tree. */
export function applyFlags(cursor: Cursor, letters: string, lexer: LexerFlags): PcreFlags {
  if (letters.startsWith('^')) {
    if (letters.includes('-')) cursor.fail('no - may follow (?^');
    return { ...applyFlags(cursor, RESET, lexer), ...applyFlags(cursor, letters.slice(1), lexer) };
  }
  if (/-.*-/.test(letters)) cursor.legacy('a second - among the flags');
  const flags: Partial<Record<keyof PcreFlags, boolean>> = {};
  let on = true;
  for (const letter of letters.match(/a[DPSTW]?|./g) ?? []) {
    if (letter === '-') on = false;
    else if (letter in TREE_FLAGS) flags[TREE_FLAGS[letter]] = on;
    else if (letter === 'n') lexer.namedCapturesOnly = on;
    else if (letter === 'J') lexer.duplicateNames = on;
    else if (letter === 'X') {
      cursor.legacy('the flag X');
      lexer.strictEscapes = on;
      // The others keep classes and ignoring case within ASCII, where they are anyway without these settings.
    } else if (on && (cursor.utf8 || cursor.ucp)) cursor.unsupported(`the flag ${letter} under (*UTF) or (*UCP)`);
  }
  if (flags.extended !== undefined) {
    lexer.extended = flags.extended;
    lexer.extendedClasses = flags.extended && letters.includes('xx');
  }
  return flags;
}

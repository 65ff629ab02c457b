import type { Fragment } from '../source/logical-lines.ts';
import type { PcreFault, PcreFlags, PcrePattern } from './ast.ts';
import { PcreSyntaxError, PcreUnsupportedError } from './cursor.ts';
import { PcreLexer } from './pcre-lexer.ts';
import { PcreParser } from './pcre-parser.ts';
import { validatePattern } from './validate.ts';

/** Sixteen times what PCRE itself can compile. */
export const MAX_REGEX_LENGTH = 1024 * 1024;

type PcreResult = { readonly pattern: PcrePattern; readonly legacyUse?: PcreFault } | { readonly fault: PcreFault };

let parser: PcreParser | undefined;

/**
 * Reads a regex as PCRE2 10.47 does. What only PCRE 8 accepts is read as there, and reported as `legacyUse`.
 * `variables` is for dynamic jobs: it is sticky, and captures the name of a variable.
 */
export function parsePcre(fragment: Fragment, flags: PcreFlags = {}, variables?: RegExp): PcreResult {
  const { text, start, end } = fragment;
  try {
    if (text.length > MAX_REGEX_LENGTH) {
      throw new PcreSyntaxError(`the regex is longer than ${MAX_REGEX_LENGTH} bytes`, fragment);
    }
    parser ??= new PcreParser();
    const lexer = new PcreLexer(fragment, flags.extended ?? false, variables);
    const branches = parser.parse(lexer.tokenize(), fragment);
    const { settings, groupCount, legacyUse } = lexer;
    const pattern: PcrePattern = { kind: 'PcrePattern', text, flags, settings, groupCount, branches, start, end };
    validatePattern(pattern);
    return legacyUse ? { pattern, legacyUse } : { pattern };
  } catch (error) {
    if (!(error instanceof PcreSyntaxError)) throw error;
    const { range, message } = error;
    return { fault: { range, message, ...(error instanceof PcreUnsupportedError && { unsupported: true }) } };
  }
}

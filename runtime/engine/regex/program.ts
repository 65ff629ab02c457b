/** A regex as the compiler lowered it. Every form gives PCRE's answer on a byte string. */
export type RegexProgram = StringSearch | MatcherProgram;

/** The forms that can also say where they matched. */
export type MatcherProgram = NativeProgram | BytecodeProgram;

/** Literals in order on one line, with anything between them. `flags` is a sum of `SEARCH` values. */
export type StringSearch = readonly [flags: number, pieces: readonly string[]];

export const SEARCH = {
  /** The first piece starts the subject. */
  atStart: 1,
  /** The last piece ends the subject, or all of it but a final line feed. */
  atEnd: 2,
  /** The second piece may begin on the last byte of the first, as in `^/(.*\/)?name`. */
  overlapping: 4,
  /** Without this the pieces are in lower case. */
  caseSensitive: 8,
} as const;

/** Lists of lower-case literals. A subject that matches holds at least one literal of each list. */
export type Needs = readonly (readonly string[])[];

interface Guarded {
  /** Checked before any engine that is costly to start. */
  readonly needs?: Needs;
  /** The regex began with `(*UTF8)`, and so fails on a subject that is not UTF-8. */
  readonly utf8?: boolean;
}

export interface NativeProgram extends Guarded {
  /** For V8's RegExp. */
  readonly source: string;
  readonly ignoreCase: boolean;
  /** The longest subject on which even the worst backtracking is over in milliseconds. */
  readonly safeLength: number;
  /** RE2 reads `source` with the same meaning. */
  readonly re2: boolean;
  /** The class whose unbounded repeat starts the regex. Within a run of it, only the first position is worth trying. */
  readonly leadingRun?: string;
}

/** For the interpreter, which runs what JavaScript cannot say: recursion, conditions, verbs, PCRE's way with groups. */
export interface BytecodeProgram extends Guarded {
  readonly code: readonly number[];
  readonly groups: number;
  readonly slots: number;
}

export type Engine = 'string' | 'v8' | 're2' | 'budgeted';

/** Few URLs or headers are longer. */
const USUAL_LENGTH = 1000;

export const isStringSearch = (program: RegexProgram): program is StringSearch => Array.isArray(program);

/** The engine for a subject of a thousand bytes. V8 also takes any subject too short to backtrack in for long. */
export function engineOf(program: RegexProgram): Engine {
  if (isStringSearch(program)) return 'string';
  if ('code' in program) return 'budgeted';
  if (program.safeLength >= USUAL_LENGTH) return 'v8';
  return program.re2 ? 're2' : 'budgeted';
}

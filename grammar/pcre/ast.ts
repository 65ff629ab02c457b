import type { Range } from '../source/source-text.ts';

// The tree mirrors what was written. What the flags make of it is worked out when it is lowered.

export interface PcreFlags {
  readonly ignoreCase?: boolean;
  readonly multiline?: boolean;
  readonly dotAll?: boolean;
  readonly extended?: boolean;
  readonly ungreedy?: boolean;
}

export interface PcrePattern extends Range {
  readonly kind: 'PcrePattern';
  readonly text: string;
  /** The flags in force at the start. */
  readonly flags: PcreFlags;
  /** Leading settings such as `(*UTF8)`, without their brackets and star. */
  readonly settings: readonly string[];
  readonly groupCount: number;
  readonly branches: readonly PcreBranch[];
}

/** One alternative of a pattern or a group. */
export interface PcreBranch extends Range {
  readonly kind: 'PcreBranch';
  readonly items: readonly PcreItem[];
}

export type PcreItem = PcreLeaf | PcreClass | PcreGroup | PcreConditional | PcreRepeat;

export type PcreLeaf =
  | PcreLiteral
  | PcreDot
  | PcreShorthand
  | PcreProperty
  | PcreAnchor
  | PcreReference
  | PcreFlagChange
  | PcreVerb
  | PcreVariable;

export interface PcreLiteral extends Range {
  readonly kind: 'PcreLiteral';
  /** Bytes, with escapes undone. Under `(*UTF8)` they are one character. */
  readonly text: string;
}

export interface PcreDot extends Range {
  readonly kind: 'PcreDot';
}

/** `\d`, `\S`, `\R` and the like. */
export interface PcreShorthand extends Range {
  readonly kind: 'PcreShorthand';
  readonly letter: string;
}

/** `\p{Lu}` */
export interface PcreProperty extends Range {
  readonly kind: 'PcreProperty';
  readonly name: string;
  readonly negated: boolean;
}

export type PcreAnchorSymbol = '^' | '$' | 'A' | 'Z' | 'z' | 'b' | 'B' | 'G' | 'K' | '<' | '>';

export interface PcreAnchor extends Range {
  readonly kind: 'PcreAnchor';
  /** A letter stands for its escape; `<` and `>` for `[[:<:]]` and `[[:>:]]`. */
  readonly symbol: PcreAnchorSymbol;
}

/** Names a group: to match its text again, to run it as a subroutine, or to ask in a condition whether it is set. */
export interface PcreReference extends Range {
  readonly kind: 'PcreReference';
  readonly use: 'text' | 'call' | 'is-set';
  /** A name, or a number. Relative numbers are resolved, and 0 is the whole pattern. */
  readonly group: number | string;
}

/** `(?i-s)`, which holds until the group around it ends. */
export interface PcreFlagChange extends Range {
  readonly kind: 'PcreFlagChange';
  readonly flags: PcreFlags;
}

export type PcreVerbName = 'ACCEPT' | 'CALLOUT' | 'COMMIT' | 'FAIL' | 'MARK' | 'PRUNE' | 'SKIP' | 'THEN';

/** `(*PRUNE)` and the other verbs, or a callout `(?C)`. */
export interface PcreVerb extends Range {
  readonly kind: 'PcreVerb';
  readonly name: PcreVerbName;
  readonly argument: string;
}

/** `$host` in a dynamic job. */
export interface PcreVariable extends Range {
  readonly kind: 'PcreVariable';
  readonly name: string;
}

export interface PcreClass extends Range {
  readonly kind: 'PcreClass';
  readonly negated: boolean;
  readonly members: readonly PcreClassMember[];
}

export type PcreClassMember = PcreClassRange | PcrePosixClass | PcreShorthand | PcreProperty | PcreVariable;

/** `a-z`, or a single character, for which both ends are the same. */
export interface PcreClassRange extends Range {
  readonly kind: 'PcreClassRange';
  readonly from: number;
  readonly to: number;
}

export interface PcrePosixClass extends Range {
  readonly kind: 'PcrePosixClass';
  readonly name: string;
  readonly negated: boolean;
}

export type PcreGroupType =
  | 'capture'
  | 'plain'
  | 'branch-reset'
  | 'atomic'
  | 'lookahead'
  | 'negative-lookahead'
  | 'lookbehind'
  | 'negative-lookbehind';

export interface PcreGroup extends Range {
  readonly kind: 'PcreGroup';
  readonly type: PcreGroupType;
  /** Of a capture group. */
  readonly number?: number;
  readonly name?: string;
  /** Of `(?i:…)`. */
  readonly flags?: PcreFlags;
  readonly branches: readonly PcreBranch[];
}

/** The condition `(DEFINE)`, which is never true, or `(R)`, `(R1)` or `(R&name)`, which ask about recursion. */
export interface PcreStateTest extends Range {
  readonly kind: 'PcreStateTest';
  readonly text: string;
}

export interface PcreConditional extends Range {
  readonly kind: 'PcreConditional';
  readonly condition: PcreReference | PcreStateTest | PcreGroup;
  /** What to match if the condition holds and, perhaps, what to match if not. */
  readonly branches: readonly PcreBranch[];
}

export interface PcreRepeat extends Range {
  readonly kind: 'PcreRepeat';
  readonly item: PcreItem;
  readonly min: number;
  /** Absent where there is no upper bound. */
  readonly max?: number;
  /** As written: `?` is lazy unless the flag `ungreedy` swaps it, and `+` is possessive. */
  readonly suffix: '' | '?' | '+';
}

export interface PcreFault {
  readonly range: Range;
  readonly message: string;
  /** The regex is valid PCRE2, but Privet lacks the construct. */
  readonly unsupported?: true;
}

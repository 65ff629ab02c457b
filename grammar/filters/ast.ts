import type { PcrePattern } from '../pcre/ast.ts';
import type { BadLine, Comment, Word } from '../source/nodes.ts';
import type { Range } from '../source/source-text.ts';

/** Each is the name of the action that runs it, and in capitals the keyword of its header. */
export const FILTER_KINDS = [
  'filter',
  'client-header-filter',
  'server-header-filter',
  'client-header-tagger',
  'server-header-tagger',
  'client-body-filter',
  'client-body-tagger',
  'external-filter',
] as const;

export interface FilterFile extends Range {
  readonly kind: 'FilterFile';
  /** The lines before the first header. */
  readonly strays: readonly BadLine[];
  readonly blocks: readonly FilterBlock[];
  readonly comments: readonly Comment[];
}

export interface FilterBlock extends Range {
  readonly kind: 'FilterBlock';
  readonly filterKind: (typeof FILTER_KINDS)[number];
  readonly name: Word;
  readonly description?: Word;
  /** One line with the option `D` makes every job of the block read its variables. */
  readonly dynamic: boolean;
  readonly lines: readonly (Job | FilterCommand | BadLine)[];
}

/** The shell command of an external filter. */
export interface FilterCommand extends Range {
  readonly kind: 'FilterCommand';
  readonly text: string;
}

/** `s/regex/replacement/options` */
export interface Job extends Range {
  readonly kind: 'Job';
  readonly text: string;
  readonly delimiter: string;
  readonly regex: PcrePattern;
  readonly replacement: Replacement;
  readonly options: JobOptions;
}

/** The options `i m s x U` are the flags of the job's regex. */
export interface JobOptions extends Range {
  readonly kind: 'JobOptions';
  readonly text: string;
  /** `g` */
  readonly global: boolean;
  /** `T`: the replacement has no escapes and no references. */
  readonly literal: boolean;
  /** `D` */
  readonly dynamic: boolean;
  /** The characters that are no option. */
  readonly ignored: string;
}

export interface Replacement extends Range {
  readonly kind: 'Replacement';
  readonly parts: readonly ReplacementPart[];
}

export type ReplacementPart = ReplacementText | ReplacementEscape | ReplacementReference | ReplacementVariable;

export interface ReplacementText extends Range {
  readonly kind: 'ReplacementText';
  readonly text: string;
}

/** `\n`, `\x41` or `\$`. `\1` is one too, and stands for the digit. */
export interface ReplacementEscape extends Range {
  readonly kind: 'ReplacementEscape';
  readonly written: string;
  readonly text: string;
}

/** `$1` is 1, `$&` is 0, `$+` is `last`, and `` $` `` and `$'` are `before` and `after`. */
export interface ReplacementReference extends Range {
  readonly kind: 'ReplacementReference';
  readonly target: number | 'last' | 'before' | 'after';
}

/** `$host` in a dynamic filter. */
export interface ReplacementVariable extends Range {
  readonly kind: 'ReplacementVariable';
  readonly name: string;
}

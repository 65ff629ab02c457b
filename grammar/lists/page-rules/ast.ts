import type { PcrePattern } from '../../pcre/ast.ts';
import type { Word } from '../../source/nodes.ts';
import type { Range } from '../../source/source-text.ts';

/** A page rule: `example.com##.banner`. */
export interface CosmeticRule extends Range {
  readonly kind: 'CosmeticRule';
  readonly text: string;
  readonly purpose: 'element hiding' | 'scriptlet' | 'HTML filtering';
  /** It is written with `#@#`. */
  readonly exception: boolean;
  readonly hosts: readonly PageHost[];
  /** Absent for the syntax of other blockers, such as `#%#`, `$$` and `:-abp-properties()`. */
  readonly body?: ElementQuery | ScriptletCall | HeaderRemoval;
}

export interface PageHost extends Range {
  readonly kind: 'PageHost';
  /** In lower case and punycode: `a.com`, `a.*` or `*`. A regex is as written, with its slashes. */
  readonly name: string;
  readonly regex?: PcrePattern;
  readonly negated: boolean;
  /** It ends in `>>`, and so means the frames that this host embeds. */
  readonly frames: boolean;
}

/** The elements that a rule selects, and what it does to them. Without an action it hides them, or deletes their HTML. */
export interface ElementQuery extends Range {
  readonly kind: 'ElementQuery';
  readonly steps: readonly SelectorStep[];
  readonly action?: ElementAction;
}

/** Each step turns a set of elements into the next. */
export type SelectorStep = CssStep | OperatorStep;

export interface CssStep extends Range {
  readonly kind: 'CssStep';
  /** Written afresh, in ASCII and without `<`. After an operator it may start with a combinator, which may be a space. */
  readonly text: string;
  /** Every browser understands it, so it can share a selector list without voiding the others. */
  readonly portable: boolean;
}

export const OPERATORS = [
  'has',
  'has-text',
  'matches-attr',
  'matches-css',
  'matches-css-after',
  'matches-css-before',
  'matches-media',
  'matches-path',
  'matches-prop',
  'min-text-length',
  'not',
  'others',
  'shadow',
  'upward',
  'watch-attr',
  'xpath',
] as const;

/** `:has-text(Sponsored)` */
export interface OperatorStep extends Range {
  readonly kind: 'OperatorStep';
  /** With any alias resolved. */
  readonly name: (typeof OPERATORS)[number];
  readonly argument: Word;
  /** The argument parsed, where it is a selector. */
  readonly steps: readonly SelectorStep[];
}

export const ELEMENT_ACTIONS = ['style', 'remove', 'remove-attr', 'remove-class'] as const;

/** `:style(width: 0)` */
export interface ElementAction extends Range {
  readonly kind: 'ElementAction';
  readonly name: (typeof ELEMENT_ACTIONS)[number];
  /** The declarations of a style are written afresh, as the text of a `CssStep` is. */
  readonly argument: Word;
}

/** `+js(set-constant, ads, false)` */
export interface ScriptletCall extends Range {
  readonly kind: 'ScriptletCall';
  /** Absent in `+js()`. */
  readonly name?: Word;
  /** Without their quotes and escapes. */
  readonly arguments: readonly Word[];
}

/** `^responseheader(refresh)` */
export interface HeaderRemoval extends Range {
  readonly kind: 'HeaderRemoval';
  /** In lower case. */
  readonly name: string;
}

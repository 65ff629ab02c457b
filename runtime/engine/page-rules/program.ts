// What a bundle's `page-rules` section holds. The layout is described in docs/internals/bundle-format.md.
import type { RegexProgram } from '../regex/program.ts';

/**
 * What a rule does, whatever its hosts. `text` is its normal form, which an exception must share. Text for the browser
 * is ordinary text, and text for HTML filters is byte strings.
 */
export type RuleBody =
  | readonly [kind: 'hide', text: string, portable: boolean]
  | readonly [kind: 'style', text: string, rule: string]
  | readonly [kind: 'procedural', text: string, program: ProceduralRule]
  | readonly [kind: 'scriptlet', text: string, call: readonly [name: string, ...parameters: string[]]]
  | readonly [kind: 'html', text: string, filter: HtmlFilter]
  | readonly [kind: 'header', text: string, name: string];

/** The number of the body `+js()`, whose exception cancels every scriptlet. */
export const ALL_SCRIPTLETS = 0;

/** The arguments of `new RegExp`. */
export type Pattern = readonly [source: string, flags: string];

/** A selector that the injected script evaluates. */
export type ProceduralRule = readonly [steps: readonly Step[], action: Action];

export type Step =
  /** `search` looks in the document or a shadow root. */
  | readonly [name: 'search' | 'closest' | 'xpath' | 'matches-media', text: string]
  /** Each selector continues one that matches only the current element. */
  | readonly [name: 'css', ...selectors: string[]]
  | readonly [name: 'has' | 'not' | 'shadow', steps: readonly Step[]]
  | readonly [name: 'has-text' | 'matches-path', pattern: Pattern]
  | readonly [name: 'upward' | 'min-text-length', count: number]
  | readonly [name: 'matches-css', property: string, value: Pattern, pseudoElement: string]
  | readonly [name: 'matches-attr', attribute: Pattern, value: Pattern]
  | readonly [name: 'matches-prop', chain: readonly string[], value: Pattern | null]
  | readonly [name: 'watch-attr', attributes: readonly string[]]
  | readonly [name: 'others'];

export type Action =
  | readonly [name: 'style', declarations: string]
  | readonly [name: 'remove-attr' | 'remove-class', pattern: Pattern]
  | readonly [name: 'remove'];

export const HIDING = 'display:none!important';

/** A selector that the proxy evaluates on a page's source. */
export interface HtmlFilter {
  readonly selectors: readonly HtmlSelector[];
  readonly steps: readonly HtmlStep[];
  /** The steps name these by their index. */
  readonly patterns: readonly RegexProgram[];
  /** It looks beyond the element that it starts from, and so cannot be decided before the page has ended. */
  readonly needsDocument: boolean;
}

export type HtmlStep =
  | readonly [name: 'css' | 'closest', selectors: readonly HtmlSelector[]]
  | readonly [name: 'has' | 'not', steps: readonly HtmlStep[]]
  | readonly [name: 'has-text', pattern: number]
  | readonly [name: 'upward' | 'min-text-length', count: number]
  | readonly [name: 'matches-attr', attribute: number, value: number];

/** Compound selectors from left to right. In a relative selector the first one's combinator starts from the scope. */
export type HtmlSelector = readonly (readonly [combinator: Combinator, tests: readonly HtmlTest[]])[];

/** The empty one means the element itself. */
export type Combinator = '' | ' ' | '>' | '+' | '~';

export type HtmlTest =
  | readonly [name: 'tag', tag: string]
  | readonly [name: 'attribute', attribute: string, operator: string, value: string, ignoreCase: boolean]
  | readonly [name: 'is' | 'not' | 'has', selectors: readonly HtmlSelector[]]
  | readonly [name: 'nth', a: number, b: number, fromEnd: boolean, ofType: boolean]
  | readonly [name: 'empty'];

/** One host of one rule. `body` is a key of the table of bodies. */
export type Entry = readonly [body: number, exception: boolean, file: number, line: number];

/** The entries whose keys share a hash, by key. */
export type Bucket = readonly (readonly [key: string, entries: readonly Entry[]])[];

/** The key for the rules that name no host. All others are as written: `a.com`, `a.*`, `*`, `/regex/`, `a.com>>`. */
export const GENERIC = '';
export const FRAMES_OF = '>>';

export interface IndexHeader {
  /** The hosts that are regexes, and their keys. */
  readonly regexes: readonly (readonly [key: string, program: RegexProgram])[];
  /** A list can block a frame, so every page gets the script that collapses one. */
  readonly blocksFrames: boolean;
}

/** The section starts with the length of each of these, as words. */
export const PARTS = ['header', 'bodies', 'hosts', 'names'] as const;

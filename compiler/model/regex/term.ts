import type { Anchor } from '../../../runtime/engine/regex/bytecode.ts';
import { type ByteSet, NO_BYTES } from './byte-set.ts';

/** What a regex means, in terms of bytes. Flags, classes, names and UTF-8 have all been worked out. */
export type Term =
  | Text
  | { readonly type: 'set'; readonly bytes: ByteSet }
  | { readonly type: 'sequence'; readonly terms: readonly Term[] }
  | { readonly type: 'choice'; readonly terms: readonly Term[] }
  | Repeat
  | { readonly type: 'capture'; readonly group: number; readonly body: Term }
  | { readonly type: 'atomic'; readonly body: Term }
  | Look
  /** Starts each branch of a lookbehind. */
  | { readonly type: 'back'; readonly count: number; readonly utf8: boolean }
  | { readonly type: 'anchor'; readonly anchor: Anchor }
  | SameText
  | { readonly type: 'variable'; readonly index: number; readonly ignoreCase: boolean }
  /** `terms` are the test, what to match if it holds, and what to match if not. */
  | { readonly type: 'conditional'; readonly terms: readonly Term[] }
  | { readonly type: 'is-set'; readonly groups: readonly number[] }
  | { readonly type: 'call'; readonly group: number }
  /** `keep` is `\K`. */
  | { readonly type: 'verb'; readonly verb: 'accept' | 'commit' | 'keep' | 'prune' | 'skip' };

export interface Text {
  readonly type: 'text';
  /** In lower case if case is ignored, which goes for ASCII letters only. */
  readonly text: string;
  readonly ignoreCase: boolean;
}

export interface Repeat {
  readonly type: 'repeat';
  readonly body: Term;
  readonly min: number;
  readonly max: number;
  readonly lazy: boolean;
}

export interface Look {
  readonly type: 'look';
  readonly body: Term;
  readonly behind: boolean;
  readonly negated: boolean;
}

/** A back-reference, to the first of `groups` that is set. */
export interface SameText {
  readonly type: 'same-text';
  readonly groups: readonly number[];
  readonly ignoreCase: boolean;
  /** What the groups can hold, and how much of it. */
  readonly bytes: ByteSet;
  readonly longest: number;
}

export const UNBOUNDED = Number.POSITIVE_INFINITY;
export const EMPTY: Term = { type: 'sequence', terms: [] };
export const NEVER: Term = { type: 'set', bytes: NO_BYTES };

/** Nested sequences are flattened, and neighbouring texts joined. */
export function sequence(parts: readonly Term[]): Term {
  const terms: Term[] = [];
  for (const part of parts) {
    if (part.type !== 'sequence') append(terms, part);
    else for (const term of part.terms) append(terms, term);
  }
  return terms.length === 1 ? terms[0] : { type: 'sequence', terms };
}

function append(terms: Term[], term: Term): void {
  const last = terms.at(-1);
  if (last?.type === 'text' && term.type === 'text' && last.ignoreCase === term.ignoreCase) {
    terms[terms.length - 1] = { type: 'text', text: last.text + term.text, ignoreCase: term.ignoreCase };
  } else terms.push(term);
}

export const choice = (terms: readonly Term[]): Term => (terms.length === 1 ? terms[0] : { type: 'choice', terms });

export const itemsOf = (term: Term): readonly Term[] => (term.type === 'sequence' ? term.terms : [term]);

export const isAnchor = (term: Term | undefined, anchor: Anchor): boolean =>
  term?.type === 'anchor' && term.anchor === anchor;

export function childrenOf(term: Term): readonly Term[] {
  if ('terms' in term) return term.terms;
  return 'body' in term ? [term.body] : [];
}

export function mapChildren(term: Term, change: (child: Term) => Term): Term {
  if (term.type === 'sequence') return sequence(term.terms.map(change));
  if ('terms' in term) return { ...term, terms: term.terms.map(change) };
  return 'body' in term ? { ...term, body: change(term.body) } : term;
}

export function contains(term: Term, wanted: (term: Term) => boolean): boolean {
  if (wanted(term)) return true;
  if ('terms' in term) return term.terms.some((child) => contains(child, wanted));
  return 'body' in term && contains(term.body, wanted);
}

export function forEachTerm(term: Term, visit: (term: Term) => void): void {
  contains(term, (found) => {
    visit(found);
    return false;
  });
}

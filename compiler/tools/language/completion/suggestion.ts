import type { Completion } from '../types.ts';

export type Suggestion = Omit<Completion, 'range' | 'text'>;

/** What may stand in the place of `typed`, which is a byte string that ends at the cursor. */
export interface Suggestions {
  readonly typed: string;
  readonly items: readonly Suggestion[];
}

export const plain = (kind: Suggestion['kind'], labels: readonly string[]): Suggestion[] =>
  labels.map((label) => ({ kind, label }));

/** What follows the last of some characters. A regex that ends in `$` would take quadratic time on a long line. */
export function afterLast(text: string, separators: string): string {
  return text.slice(Math.max(...[...separators].map((separator) => text.lastIndexOf(separator))) + 1);
}

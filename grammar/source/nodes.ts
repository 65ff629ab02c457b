import type { Range } from './source-text.ts';

// Nodes are read-only plain data, told apart by `kind`. Text in them is a byte string, as in `SourceText`.

/** From `#` to the end of the physical line. Every file node lists its comments in order, in `comments`. */
export interface Comment extends Range {
  readonly kind: 'Comment';
  /** Without the `#`. */
  readonly text: string;
}

/** A line that could not be read. A diagnostic says why. */
export interface BadLine extends Range {
  readonly kind: 'BadLine';
  readonly text: string;
}

/** A name, a parameter or any other plain piece of a line, with its escapes undone. */
export interface Word extends Range {
  readonly kind: 'Word';
  readonly text: string;
}

type Written = Range & { readonly text: string };

export const badLine = ({ text, start, end }: Written): BadLine => ({ kind: 'BadLine', text, start, end });
export const word = ({ text, start, end }: Written): Word => ({ kind: 'Word', text, start, end });

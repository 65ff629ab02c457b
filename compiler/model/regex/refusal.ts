import type { PcreFault } from '../../../grammar/pcre/ast.ts';
import type { Range } from '../../../grammar/source/source-text.ts';

/** A valid regex that cannot be given PCRE's exact meaning. */
export class Refusal extends Error {
  readonly range: Range;

  constructor(construct: string, { start, end }: Range) {
    super(`${construct} is not supported`);
    this.range = { start, end };
  }
}

export function orFault<Result>(lower: () => Result): Result | { readonly fault: PcreFault } {
  try {
    return lower();
  } catch (error) {
    if (error instanceof Refusal) return { fault: { range: error.range, message: error.message } };
    throw error;
  }
}

import type { Range } from '../../../grammar/source/source-text.ts';

/** A page rule is valid, but is not carried out. The message is the heading under which the summary counts it. */
export class Skip extends Error {}

/** An argument makes no sense. The rule is left out, with a warning. */
export class BadArgument extends Error {
  readonly range: Range;

  constructor(message: string, range: Range) {
    super(message);
    this.range = range;
  }
}

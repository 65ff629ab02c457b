import type { Range } from '../../source/source-text.ts';

/** Ends the reading of one page rule. `parsePageRule` turns it into a diagnostic. */
export class PageRuleSyntaxError extends Error {
  readonly range: Range;

  constructor(message: string, { start, end }: Range) {
    super(message);
    this.range = { start, end };
  }
}

/** The rule is valid for another blocker. It is counted as skipped, without a diagnostic. */
export class ForeignSyntax extends Error {}

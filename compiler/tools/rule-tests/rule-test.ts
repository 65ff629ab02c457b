import type { Range, SourceText } from '../../../grammar/source/source-text.ts';
import type { FilterKind } from '../../../runtime/engine/filters/program.ts';

// All text in a test is a byte string, as in the file.

export interface TestedFilter {
  readonly kind: FilterKind;
  readonly name: string;
  /** Where its header stands. */
  readonly start: number;
}

/** What a test checks. `expected` is absent only where its line was forgotten. */
export type Assertion =
  | { readonly kind: 'blocked'; readonly url: string }
  | { readonly kind: 'allowed'; readonly url: string }
  | { readonly kind: 'actions'; readonly url: string; readonly expected: string }
  | { readonly kind: 'redirect'; readonly url: string; expected?: string }
  | { readonly kind: 'header'; readonly header: string; readonly tag?: string; url?: string; expected?: string }
  | { readonly kind: 'filter'; readonly filter: TestedFilter; input: string; url?: string; expected?: string }
  /** Needs a running proxy or a server. */
  | { readonly kind: 'live' }
  | { readonly kind: 'malformed'; readonly reason: string };

export interface RuleTest {
  readonly source: SourceText;
  /** Of the comment that starts the test. */
  readonly range: Range;
  /** That comment's `Key = value`. */
  readonly title: string;
  readonly assertion: Assertion;
  level: number;
  /** The request's referring page and resource type, where the test gives them. */
  page?: string;
  type?: string;
  /** Why it is not run. */
  skip?: string;
}

/** A rule or filter that explains a failure. Its text is ready to be shown. */
export interface FailureCause {
  readonly file: string;
  readonly line: number;
  readonly text: string;
}

/** `message` is ready to be shown. */
export interface TestFailure {
  readonly message: string;
  readonly causes: readonly FailureCause[];
}

export type TestResult = { readonly test: RuleTest } & (
  | { readonly status: 'passed' }
  | { readonly status: 'skipped'; readonly reason: string }
  | ({ readonly status: 'failed' } & TestFailure)
);

/** The expectations that stand for something other than their own text. */
export const NO_CHANGE = 'NO CHANGE';
export const SOME_CHANGE = 'SOME CHANGE';
export const REMOVAL = 'REMOVAL';

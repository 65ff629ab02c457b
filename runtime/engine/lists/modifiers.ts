import type { Match } from '../../message/match.ts';

/** A value that a list rule gives, as a byte string, and that rule. */
export interface Found {
  readonly value: string;
  readonly rule: Match;
}

/**
 * What the lists ask for one request besides blocking it. Exceptions and `important` are applied already. Each method
 * does its work when it is called, and none if the bundle has no rule of its kind.
 */
export interface RequestModifiers {
  /** For a blocked request: the names that `redirect` and `redirect-rule` offer, highest priority first. */
  standIns(): Found[];
  /** The whole URL after `removeparam`, if that changes it. */
  cleanUrl(): Found | undefined;
  /** For a navigation: the values of the Content-Security-Policy headers to add. */
  csp(): Found[];
  /** For a navigation: the values of the Permissions-Policy headers to add. */
  permissions(): Found[];
  /** For a navigation: which kinds of element hiding are still on. */
  hiding(): { readonly generic: boolean; readonly specific: boolean };
  /** For a navigation: the `@@…$document` rule that covers it or, if it is a frame, the page that holds it. */
  documentException(): Match | undefined;
  /** Whether `blockedByHeaders` can ever give a rule. */
  readonly hasHeaderRules: boolean;
  /** The `header=` rule that blocks a response with these header lines. */
  blockedByHeaders(headers: readonly string[]): Match | undefined;
}

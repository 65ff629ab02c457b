import type { UrlPattern } from '../patterns/url-pattern.ts';
import type { BadLine, Comment } from '../source/nodes.ts';
import type { Range } from '../source/source-text.ts';

export interface TrustEntry extends Range {
  readonly kind: 'TrustEntry';
  /** `~pattern` allows, `+pattern` also trusts it as a referrer, and a bare pattern denies. */
  readonly effect: 'allow' | 'referrer' | 'deny';
  /** The pattern as written, without its sign. */
  readonly text: string;
  readonly pattern: UrlPattern;
}

export interface TrustFile extends Range {
  readonly kind: 'TrustFile';
  /** A sign with no pattern is a bad line, which Privoxy skips. */
  readonly lines: readonly (TrustEntry | BadLine)[];
  readonly comments: readonly Comment[];
}

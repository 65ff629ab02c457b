import type { UrlPattern } from '../patterns/url-pattern.ts';
import type { BadLine, Comment, Word } from '../source/nodes.ts';
import type { Range } from '../source/source-text.ts';

/** `name argument`. The argument is the rest of the line, and is absent where there is none. */
export interface Directive extends Range {
  readonly kind: 'Directive';
  readonly name: Word;
  readonly argument?: Word;
}

/** `forward PATTERN PARENT`, or `forward-socks5 PATTERN SERVER PARENT` and the like. A parent of `.` is none. */
export interface ForwardDirective extends Range {
  readonly kind: 'ForwardDirective';
  readonly name: Word;
  /** All that follows the name, as written. */
  readonly argument: Word;
  readonly pattern: UrlPattern;
  readonly socksServer?: Word;
  readonly parent: Word;
}

/** `permit-access SOURCE [DESTINATION]`, or `deny-access`. */
export interface AccessDirective extends Range {
  readonly kind: 'AccessDirective';
  readonly name: Word;
  readonly argument: Word;
  readonly source: Word;
  readonly destination?: Word;
}

/** `client-specific-tag NAME DESCRIPTION`. */
export interface ClientTagDirective extends Range {
  readonly kind: 'ClientTagDirective';
  readonly name: Word;
  readonly argument: Word;
  readonly tag: Word;
  readonly description: Word;
}

export type ConfigDirective = Directive | ForwardDirective | AccessDirective | ClientTagDirective;

export interface ConfigFile extends Range {
  readonly kind: 'ConfigFile';
  readonly lines: readonly (ConfigDirective | BadLine)[];
  readonly comments: readonly Comment[];
}

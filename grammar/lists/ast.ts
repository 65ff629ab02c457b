import type { PcrePattern } from '../pcre/ast.ts';
import type { BadLine, Comment, Word } from '../source/nodes.ts';
import type { Range } from '../source/source-text.ts';
import type { CosmeticRule } from './page-rules/ast.ts';

export type { CosmeticRule };

export const LIST_FORMATS = [
  'hosts',
  'domains',
  'adblock',
  'urls',
  'regexes',
  'match-patterns',
  'dnsmasq',
  'unbound',
  'rpz',
  'rule-set',
] as const;
export type ListFormat = (typeof LIST_FORMATS)[number];

/** A public block list. In Adblock syntax a comment starts with `!`, and the `[Adblock Plus]` line counts as one. */
export interface ListFile extends Range {
  readonly kind: 'ListFile';
  /** That of most lines. It settles how an ambiguous line is read; any other line may be in another dialect. */
  readonly format: ListFormat;
  readonly lines: readonly ListLine[];
  /** The names after `!#include`, except in branches of `!#if` that do not apply. */
  readonly includes: readonly Word[];
  readonly comments: readonly Comment[];
}

export type ListLine =
  | HostsEntry
  | ListedName
  | NetworkRule
  | CosmeticRule
  | HostRule
  | PatternRule
  | UnsupportedRule
  | IgnoredLine
  | BadLine;

/** `0.0.0.0 ads.example.com track.example.com` */
export interface HostsEntry extends Range {
  readonly kind: 'HostsEntry';
  readonly address: string;
  readonly names: readonly ListedName[];
}

/** A host name in a hosts file, or a line of a domain list. */
export interface ListedName extends Range {
  readonly kind: 'ListedName';
  /** In lower case and punycode. */
  readonly name: string;
}

/** `@@||example.com/ads/$script,domain=example.org` */
export interface NetworkRule extends Range {
  readonly kind: 'NetworkRule';
  readonly text: string;
  readonly exception: boolean;
  /** Between any `@@` and the `$`, with its anchors or slashes. */
  readonly pattern: Word;
  /** Where the pattern is `/…/`. */
  readonly regex?: PcrePattern;
  readonly options: readonly NetworkOption[];
}

export interface NetworkOption extends Range {
  readonly kind: 'NetworkOption';
  /** In lower case, without the `~`. */
  readonly name: string;
  readonly negated: boolean;
  readonly value?: string;
}

/** Names in the syntax of a DNS server or a rule set: `address=/ads.example.com/`, `DOMAIN-SUFFIX,example.com`. */
export interface HostRule extends Range {
  readonly kind: 'HostRule';
  readonly text: string;
  /**
   * `route` gives the names a real address, a resolver or a proxy. `local` is an Unbound zone that answers from its
   * `local-data` lines, and so blocks unless they hold a real address.
   */
  readonly effect: 'block' | 'allow' | 'route' | 'local';
  /** A `domain` is a name and its subdomains. */
  readonly scope: 'exact' | 'domain' | 'subdomains';
  /** In lower case and punycode. */
  readonly names: readonly string[];
}

/** A pattern that is not in Adblock syntax: a plain URL, a match pattern, a Pi-hole regex, a wildcard or a keyword. */
export interface PatternRule extends Range {
  readonly kind: 'PatternRule';
  readonly text: string;
  readonly exception: boolean;
  readonly scheme?: 'http' | 'https';
  /** The host that the rule is tied to. With a leading dot it includes its subdomains. */
  readonly host?: string;
  /** What `glob` or `regex` is matched against. The `path` includes the query. */
  readonly subject: 'url' | 'host' | 'path';
  /** The same pattern in Adblock syntax. */
  readonly glob?: string;
  readonly regex?: PcrePattern;
}

/** A valid line that asks for something that Privet does not do, such as an address range. */
export interface UnsupportedRule extends Range {
  readonly kind: 'UnsupportedRule';
  readonly text: string;
  readonly exception: boolean;
  readonly feature: string;
}

/** A line in a branch of `!#if` that does not apply, or one that only structures the file, such as `payload:`. */
export interface IgnoredLine extends Range {
  readonly kind: 'IgnoredLine';
  readonly text: string;
  readonly reason: 'inactive' | 'structure';
}

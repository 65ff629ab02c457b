import type { PcrePattern } from '../pcre/ast.ts';
import type { BadLine, Comment, Word } from '../source/nodes.ts';
import type { Range } from '../source/source-text.ts';
import type { CosmeticRule } from './page-rules/ast.ts';

export type { CosmeticRule };

export type ListFormat = 'hosts' | 'domains' | 'adblock';

/** A public block list. In Adblock syntax a comment starts with `!`, and the `[Adblock Plus]` line counts as one. */
export interface ListFile extends Range {
  readonly kind: 'ListFile';
  readonly format: ListFormat;
  readonly lines: readonly (HostsEntry | ListedName | NetworkRule | CosmeticRule | BadLine)[];
  readonly comments: readonly Comment[];
}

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

import type { PcrePattern } from '../pcre/ast.ts';
import type { Range } from '../source/source-text.ts';

/** `host:ports/path`. A part that is missing matches everything. */
export interface UrlPattern extends Range {
  readonly kind: 'UrlPattern';
  readonly text: string;
  readonly host?: HostGlob | HostRegex;
  readonly ports?: PortList;
  readonly path?: PathPattern;
}

export interface HostGlob extends Range {
  readonly kind: 'HostGlob';
  /** As written, without the `<` and `>` around an IPv6 address. */
  readonly text: string;
  /** What is matched: the labels that are not empty, in lower case, joined by dots. */
  readonly name: string;
  /** A leading dot: more labels may come before. */
  readonly openStart: boolean;
  /** A trailing dot: more labels may follow. */
  readonly openEnd: boolean;
}

/** The host of a `PCRE-HOST-PATTERN:`. */
export interface HostRegex extends Range {
  readonly kind: 'HostRegex';
  readonly text: string;
  /** With the `\.?$` that Privoxy appends. */
  readonly regex: PcrePattern;
}

export interface PortList extends Range {
  readonly kind: 'PortList';
  /** Without the colon. */
  readonly text: string;
}

export interface PathPattern extends Range {
  readonly kind: 'PathPattern';
  /** From the slash on. */
  readonly text: string;
  /** With the `^` that Privoxy puts in front. A lone slash tests nothing, and has none. */
  readonly regex?: PcrePattern;
}

export type TagKind = 'TAG' | 'CLIENT-TAG' | 'NO-REQUEST-TAG' | 'NO-RESPONSE-TAG';

export interface TagPattern extends Range {
  readonly kind: 'TagPattern';
  readonly text: string;
  readonly tagKind: TagKind;
  readonly regex: PcrePattern;
}

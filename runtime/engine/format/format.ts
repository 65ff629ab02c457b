// The layout is described in docs/internals/bundle-format.md. The compiler writes it and the runtime reads it from these names.
import type { Changes } from '../actions/changes.ts';
import type { BranchName, RootName } from './keys.ts';

export const FORMAT_VERSION = 1;

/** The first byte and the line feed show a transfer that treated the file as text. */
export const MAGIC = '\x89PRIVET\n';
export const VERSION_OFFSET = 8;
export const LENGTH_OFFSET = 12;
export const MANIFEST_LENGTH_OFFSET = 16;
export const HEADER_BYTES = 20;
const SIGNATURE_BYTES = 64;
export const CHECKSUM_BYTES = 32;
export const TRAILER_BYTES = SIGNATURE_BYTES + CHECKSUM_BYTES;

/** Sections start on a multiple of four, so that tables of 32-bit words can be read in place. */
export const aligned = (offset: number): number => Math.ceil(offset / 4) * 4;

export const REQUIRED_SECTIONS = [
  'settings',
  'filters',
  'plan',
  'rules',
  'nodes',
  'buckets',
  'edges',
  // The Bloom filter.
  'gate',
  'lines',
] as const;
export const OPTIONAL_SECTIONS = ['outline', 'suffixes', 'sources', 'page-rules'] as const;

export type Sections = Record<(typeof REQUIRED_SECTIONS)[number], Uint8Array> &
  Partial<Record<(typeof OPTIONAL_SECTIONS)[number], Uint8Array>>;

export interface RuleFile {
  /** Without any folder of the compiling machine. */
  readonly name: string;
  readonly kind: 'config' | 'actions' | 'filters' | 'trust' | 'list';
  /** Only a list has one. */
  readonly format?: 'hosts' | 'domains' | 'adblock';
  /** Set for an allowlist, whose rules lift the blocks of every list. */
  readonly allows?: boolean;
}

export interface Manifest {
  readonly serial: number;
  readonly revision?: string;
  readonly files: readonly RuleFile[];
  /** In the order in which they follow. A reader skips an optional section that it does not know. */
  readonly sections: readonly { readonly name: string; readonly length: number; readonly optional: boolean }[];
}

/** What gives the tables their meaning. */
export interface Plan {
  /** Each distinct thing that a section does. */
  readonly changes: readonly Changes[];
  /** Every section that has rules, in order. A list is one section. */
  readonly sections: readonly (readonly [firstRule: number, file: number, changes: number])[];
  /** The commonest ends of domain names, which a rule names by number. */
  readonly endings: readonly string[];
  readonly roots: Readonly<Partial<Record<RootName, number>>>;
  /** Absent in a bundle of release 0.1. See `ListContext`. */
  readonly listSemantics?: number;
  readonly valueBits: number;
  /** The `NO-REQUEST-TAG:` and `NO-RESPONSE-TAG:` rules. They apply by not matching, so no index can help. */
  readonly absentTags: { readonly request: readonly number[]; readonly response: readonly number[] };
}

/** The tree's edges hold only hashes. This has their text, for `inspect`. */
export type Outline = readonly OutlineNode[];

export type OutlineNode = readonly [
  node: number,
  /** Absent for a root, as is the branch. */
  parent: number | null,
  branch: BranchName | null,
  key: string,
  /** How many edges lead from here straight to one rule, by branch. */
  leaves: Readonly<Partial<Record<BranchName, number>>>,
];

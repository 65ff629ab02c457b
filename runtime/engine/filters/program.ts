import type { MatcherProgram, Needs } from '../regex/program.ts';

export const BODY_FILTER_KINDS = ['filter', 'client-body-filter', 'client-body-tagger'] as const;
export const LINE_FILTER_KINDS = [
  'client-header-filter',
  'server-header-filter',
  'client-header-tagger',
  'server-header-tagger',
] as const;

export type BodyFilterKind = (typeof BODY_FILTER_KINDS)[number];
type LineFilterKind = (typeof LINE_FILTER_KINDS)[number];
/** The name of the action that runs the filter. */
export type FilterKind = BodyFilterKind | LineFilterKind | 'external-filter';

export const runsOnBodies = (kind: FilterKind): kind is BodyFilterKind =>
  BODY_FILTER_KINDS.some((body) => body === kind);

export interface FilterSection {
  readonly filters: readonly FilterProgram[];
  /** Each under the text of its action's parameter. */
  readonly redirects: readonly (readonly [text: string, job: RedirectProgram])[];
}

export interface FilterProgram {
  readonly kind: FilterKind;
  readonly name: string;
  readonly description: string;
  readonly jobs: readonly JobProgram[];
  /** Of an external filter. */
  readonly command?: string;
}

export type RedirectProgram = JobProgram;

export interface JobProgram extends JobHints {
  readonly regex: MatcherProgram;
  readonly replacement: readonly ReplacementPiece[];
  readonly global: boolean;
  /** The job takes linear time on any subject, so it needs no budget. */
  readonly linear?: boolean;
}

/** Text, the number of a group, a variable, or all of the subject on one side of the match. */
export type ReplacementPiece = string | number | { readonly variable: number } | { readonly side: 'before' | 'after' };

/** These only save work: a job gives the same result without them. */
export interface JobHints {
  readonly needs?: Needs;
  /** Lower-case literals, with one of which every match starts. */
  readonly starts?: readonly string[];
  readonly reach?: Reach;
  /** Lower-case bytes, with one of which every line that the job matches starts. */
  readonly initials?: string;
}

/** How far from its start a match attempt can read. */
export interface Reach {
  readonly behind: number;
  /** The most bytes that it can consume or, with `fence` (a delimiter byte such as `>`), the most copies of that byte. */
  readonly ahead: number;
  readonly fence?: number;
}

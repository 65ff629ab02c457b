import type { FilterBlock, Job } from '../../../grammar/filters/ast.ts';
import type { HostGlob, PathPattern, UrlPattern } from '../../../grammar/patterns/ast.ts';
import type { DiagnosticExtras, DiagnosticKind } from '../../../grammar/source/diagnostic.ts';
import type { Range, SourceText } from '../../../grammar/source/source-text.ts';
import type { Model } from '../../model/model.ts';

export interface Finding extends DiagnosticExtras {
  readonly range: Range;
  readonly message: string;
}

export interface PlacedFinding extends Finding {
  readonly source: SourceText;
}

/** Says why a host can never match. It runs only where `isImpossibleHost` holds. */
export interface HostLintRule extends DiagnosticKind {
  check(host: HostGlob, pattern: UrlPattern, source: SourceText): Finding | undefined;
}

/** Looks at each URL pattern: in actions files, forwarding lines and the trust file. */
export interface PatternLintRule extends DiagnosticKind {
  check(pattern: UrlPattern, source: SourceText): Finding | undefined;
}

/** A path that tests something. Reading its regex may parse it, so a rule looks at the text first. */
export type TestingPath = Required<PathPattern>;

export const testsPath = (path: PathPattern | undefined): path is TestingPath =>
  path !== undefined && path.text !== '/';

export interface PathLintRule extends DiagnosticKind {
  check(path: TestingPath): Finding | undefined;
}

export interface JobLintRule extends DiagnosticKind {
  check(job: Job, filter: FilterBlock): Iterable<Finding>;
}

/** Looks at all files together. */
export interface ModelLintRule extends DiagnosticKind {
  check(model: Model): Iterable<PlacedFinding>;
}

/** The example of a rule about patterns. */
export function blocking(...patterns: string[]): DiagnosticKind['example'] {
  return { 'user.action': `{+block{Unwanted.}}\n${patterns.join('\n')}\n` };
}

/** The example of a rule about jobs. */
export function filtering(job: string, keyword = 'FILTER'): DiagnosticKind['example'] {
  return { 'user.filter': `${keyword}: tidy Tidies up.\n${job}\n` };
}

import { backslashReference } from './filters/backslash-reference.ts';
import { duplicateFilter } from './filters/duplicate-filter.ts';
import { jobNotUtf8 } from './filters/job-not-utf8.ts';
import { lineBreakInHeaderJob } from './filters/line-break-in-header-job.ts';
import { notASubstitution } from './filters/not-a-substitution.ts';
import { slowJob } from './filters/slow-job.ts';
import { strayDynamic } from './filters/stray-dynamic.ts';
import { unknownJobOption } from './filters/unknown-job-option.ts';
import { unusedFilter } from './filters/unused-filter.ts';
import { variableNotExpanded } from './filters/variable-not-expanded.ts';
import { actionAsPattern } from './hosts/action-as-pattern.ts';
import { adblockSyntax } from './hosts/adblock-syntax.ts';
import { badHostCharacter } from './hosts/bad-host-character.ts';
import { blankInHost } from './hosts/blank-in-host.ts';
import { brokenHostClass } from './hosts/broken-host-class.ts';
import { escapedHost } from './hosts/escaped-host.ts';
import { queryAsHost } from './hosts/query-as-host.ts';
import { unicodeHost } from './hosts/unicode-host.ts';
import { alternativesInClass } from './patterns/alternatives-in-class.ts';
import { cutAtHash } from './patterns/cut-at-hash.ts';
import { doubleSlash } from './patterns/double-slash.ts';
import { fileNameAsHost } from './patterns/file-name-as-host.ts';
import { globInPath } from './patterns/glob-in-path.ts';
import { impossiblePath } from './patterns/impossible-path.ts';
import { impossiblePort } from './patterns/impossible-port.ts';
import { schemeInPattern } from './patterns/scheme-in-pattern.ts';
import { starLabel } from './patterns/star-label.ts';
import { unencodedPath } from './patterns/unencoded-path.ts';
import { unescapedQuestionMark } from './patterns/unescaped-question-mark.ts';
import { ungroupedAlternatives } from './patterns/ungrouped-alternatives.ts';
import type { HostLintRule, JobLintRule, ModelLintRule, PathLintRule, PatternLintRule } from './rule.ts';
import { duplicatePattern } from './sections/duplicate-pattern.ts';
import { emptySection } from './sections/empty-section.ts';
import { imageWithoutBlocker } from './sections/image-without-blocker.ts';
import { inspectionByPath } from './sections/inspection-by-path.ts';
import { misspeltTest } from './sections/misspelt-test.ts';
import { overruled } from './sections/overruled.ts';
import { replacedValue } from './sections/replaced-value.ts';
import { unusedAlias } from './sections/unused-alias.ts';

// Order matters: for each part of a pattern only the first finding is reported, and a warning suppresses the notes.
export const PATTERN_RULES: readonly PatternLintRule[] = [
  cutAtHash,
  schemeInPattern,
  impossiblePort,
  starLabel,
  fileNameAsHost,
  doubleSlash,
];

/** The last one explains any host. */
export const HOST_RULES: readonly HostLintRule[] = [
  actionAsPattern,
  adblockSyntax,
  escapedHost,
  queryAsHost,
  blankInHost,
  brokenHostClass,
  unicodeHost,
  badHostCharacter,
];

export const PATH_RULES: readonly PathLintRule[] = [
  impossiblePath,
  unencodedPath,
  unescapedQuestionMark,
  globInPath,
  ungroupedAlternatives,
  alternativesInClass,
];

export const JOB_RULES: readonly JobLintRule[] = [
  backslashReference,
  jobNotUtf8,
  notASubstitution,
  slowJob,
  unknownJobOption,
  variableNotExpanded,
];

export const FILTER_RULES: readonly ModelLintRule[] = [
  duplicateFilter,
  lineBreakInHeaderJob,
  strayDynamic,
  unusedFilter,
];

export const SECTION_RULES: readonly ModelLintRule[] = [
  replacedValue,
  overruled,
  duplicatePattern,
  emptySection,
  unusedAlias,
  imageWithoutBlocker,
  inspectionByPath,
  misspeltTest,
];

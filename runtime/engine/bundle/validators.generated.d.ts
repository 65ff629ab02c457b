import type { JobProgram } from '../filters/program.ts';
import type { Validator } from '../format/decode.ts';
import type { Manifest, Outline, Plan } from '../format/format.ts';
import type { Bucket, IndexHeader, RuleBody } from '../page-rules/program.ts';
import type { RuleDetails } from '../rules/rule-record.ts';
import type { Settings } from '../settings/settings.ts';
import type { StoredFilters } from './filter-section.ts';

export const isManifest: Validator<Manifest>;
export const isSettings: Validator<Settings>;
export const isStoredFilters: Validator<StoredFilters>;
export const isJobs: Validator<readonly JobProgram[]>;
export const isPlan: Validator<Plan>;
export const isRuleDetails: Validator<RuleDetails>;
export const isOutline: Validator<Outline>;
export const isTexts: Validator<readonly (string | null)[]>;
export const isPageHeader: Validator<IndexHeader>;
export const isPageBucket: Validator<Bucket>;
export const isPageBody: Validator<RuleBody>;

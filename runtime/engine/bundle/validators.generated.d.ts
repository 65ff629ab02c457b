import type { JobProgram } from '../filters/program.ts';
import type { SchemaValidator } from '../format/decode.ts';
import type { Manifest, Outline, Plan } from '../format/format.ts';
import type { Bucket, IndexHeader, RuleBody } from '../page-rules/program.ts';
import type { RuleDetails } from '../rules/rule-record.ts';
import type { Settings } from '../settings/settings.ts';
import type { StoredFilters } from './filter-section.ts';

export const isManifest: SchemaValidator<Manifest>;
export const isSettings: SchemaValidator<Settings>;
export const isStoredFilters: SchemaValidator<StoredFilters>;
export const isJobs: SchemaValidator<readonly JobProgram[]>;
export const isPlan: SchemaValidator<Plan>;
export const isRuleDetails: SchemaValidator<RuleDetails>;
export const isOutline: SchemaValidator<Outline>;
export const isTexts: SchemaValidator<readonly (string | null)[]>;
export const isPageHeader: SchemaValidator<IndexHeader>;
export const isPageBucket: SchemaValidator<Bucket>;
export const isPageBody: SchemaValidator<RuleBody>;

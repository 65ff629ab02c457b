import type { FilterSection } from '../filters/program.ts';
import type { RuleDetails } from '../rules/rule-record.ts';
import type { Settings } from '../settings/settings.ts';
import type { Validator } from './decode.ts';
import type { Manifest, Outline, Plan } from './format.ts';

export const isManifest: Validator<Manifest>;
export const isSettings: Validator<Settings>;
export const isFilterSection: Validator<FilterSection>;
export const isPlan: Validator<Plan>;
export const isRuleDetails: Validator<RuleDetails>;
export const isOutline: Validator<Outline>;
export const isTexts: Validator<readonly (string | null)[]>;

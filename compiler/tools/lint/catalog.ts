import { ACTIONS_SYNTAX_CODES } from '../../../grammar/actions/codes.ts';
import { CONFIG_SYNTAX_CODES } from '../../../grammar/config/codes.ts';
import { FILTER_SYNTAX_CODES } from '../../../grammar/filters/codes.ts';
import { LIST_SYNTAX_CODES } from '../../../grammar/lists/codes.ts';
import { PATTERN_CODES } from '../../../grammar/patterns/codes.ts';
import type { DiagnosticKind } from '../../../grammar/source/diagnostic.ts';
import { TRUST_CODES } from '../../../grammar/trust/codes.ts';
import { INPUT_CODES } from '../../load/codes.ts';
import { MODEL_CODES } from '../../model/codes.ts';
import { CONFIG_CODES } from '../../model/config/codes.ts';
import { FILTER_CODES } from '../../model/filters/codes.ts';
import { LIST_CODES } from '../../model/lists/codes.ts';
import { FILTER_RULES, HOST_RULES, JOB_RULES, PATH_RULES, PATTERN_RULES, SECTION_RULES } from './rules.ts';
import { BAD_SUPPRESSION } from './suppressions.ts';

const kindsIn = (...tables: Record<string, DiagnosticKind>[]): DiagnosticKind[] => tables.flatMap(Object.values);

/** Every diagnostic of every stage, under the headings of the reference. */
export const KINDS_BY_TOPIC: Readonly<Record<string, readonly DiagnosticKind[]>> = {
  'Actions files': [...kindsIn(ACTIONS_SYNTAX_CODES, MODEL_CODES), ...SECTION_RULES],
  Patterns: [...kindsIn(PATTERN_CODES), ...HOST_RULES, ...PATTERN_RULES, ...PATH_RULES],
  Filters: [...kindsIn(FILTER_SYNTAX_CODES, FILTER_CODES), ...JOB_RULES, ...FILTER_RULES],
  'The config and the trust file': kindsIn(CONFIG_SYNTAX_CODES, CONFIG_CODES, TRUST_CODES),
  'Block lists': kindsIn(LIST_SYNTAX_CODES, LIST_CODES),
  'Any file': [...kindsIn(INPUT_CODES), BAD_SUPPRESSION],
};

export const ALL_KINDS: readonly DiagnosticKind[] = Object.values(KINDS_BY_TOPIC).flat();

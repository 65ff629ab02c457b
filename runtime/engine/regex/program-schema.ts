import { BOOLEAN, COUNT, list, record, STRING, tuple } from '../format/schema-parts.ts';
import { MAX_SLOTS } from './bytecode.ts';

const INTEGER = { type: 'integer' };
const SLOT_COUNT = { ...COUNT, maximum: MAX_SLOTS };

export const LITERALS_SCHEMA = list({ ...STRING, minLength: 1 });
export const NEEDS_SCHEMA = list(LITERALS_SCHEMA);

const GUARDS = { needs: NEEDS_SCHEMA, utf8: BOOLEAN };
const STRING_SEARCH = tuple(COUNT, { ...list(STRING), minItems: 1 });
const NATIVE = record(
  { source: STRING, ignoreCase: BOOLEAN, safeLength: INTEGER, re2: BOOLEAN },
  { ...GUARDS, leadingRun: STRING },
);
const BYTECODE = record({ code: list(INTEGER), groups: SLOT_COUNT, slots: SLOT_COUNT }, GUARDS);

// The runtime tells the two forms apart by these properties, so neither may carry the other's.
export const MATCHER_PROGRAM_SCHEMA = {
  anyOf: [
    { ...NATIVE, not: { required: ['code'] } },
    { ...BYTECODE, not: { required: ['source'] } },
  ],
};
export const REGEX_PROGRAM_SCHEMA = { anyOf: [STRING_SEARCH, MATCHER_PROGRAM_SCHEMA] };

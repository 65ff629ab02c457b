import { MAX_SLOTS } from './bytecode.ts';

const STRING = { type: 'string' };
const BOOLEAN = { type: 'boolean' };
const SLOT_COUNT = { type: 'integer', minimum: 0, maximum: MAX_SLOTS };

export const LITERALS_SCHEMA = { type: 'array', items: STRING };
export const NEEDS_SCHEMA = { type: 'array', items: LITERALS_SCHEMA };

const STRING_SEARCH = {
  type: 'array',
  items: [{ type: 'integer' }, { ...LITERALS_SCHEMA, minItems: 1 }],
  minItems: 2,
  additionalItems: false,
};

const NATIVE = {
  type: 'object',
  properties: {
    source: STRING,
    ignoreCase: BOOLEAN,
    safeLength: { type: 'integer' },
    re2: BOOLEAN,
    leadingRun: STRING,
    needs: NEEDS_SCHEMA,
    utf8: BOOLEAN,
  },
  required: ['source', 'ignoreCase', 'safeLength', 're2'],
  additionalProperties: false,
};

const BYTECODE = {
  type: 'object',
  properties: {
    code: { type: 'array', items: { type: 'integer' } },
    groups: SLOT_COUNT,
    slots: SLOT_COUNT,
    needs: NEEDS_SCHEMA,
    utf8: BOOLEAN,
  },
  required: ['code', 'groups', 'slots'],
  additionalProperties: false,
};

export const MATCHER_PROGRAM_SCHEMA = { anyOf: [NATIVE, BYTECODE] };
export const REGEX_PROGRAM_SCHEMA = { anyOf: [STRING_SEARCH, NATIVE, BYTECODE] };

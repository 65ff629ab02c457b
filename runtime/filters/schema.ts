import { LITERALS_SCHEMA, MATCHER_PROGRAM_SCHEMA, NEEDS_SCHEMA } from '../regex/program-schema.ts';
import { BODY_FILTER_KINDS, LINE_FILTER_KINDS } from './program.ts';

const STRING = { type: 'string' };
const COUNT = { type: 'integer', minimum: 0 };

const record = (required: Record<string, object>, optional: Record<string, object> = {}) => ({
  type: 'object',
  properties: { ...required, ...optional },
  required: Object.keys(required),
  additionalProperties: false,
});

const PIECE = { anyOf: [STRING, COUNT, record({ variable: COUNT }), record({ side: { enum: ['before', 'after'] } })] };

const JOB = record(
  { regex: MATCHER_PROGRAM_SCHEMA, replacement: { type: 'array', items: PIECE }, global: { type: 'boolean' } },
  { needs: NEEDS_SCHEMA, starts: LITERALS_SCHEMA, reach: record({ behind: COUNT, ahead: COUNT }, { fence: COUNT }) },
);

const FILTER = record(
  {
    kind: { enum: [...BODY_FILTER_KINDS, ...LINE_FILTER_KINDS, 'external-filter'] },
    name: STRING,
    description: STRING,
    jobs: { type: 'array', items: JOB },
  },
  { command: STRING },
);

export const FILTER_SECTION_SCHEMA = record({
  filters: { type: 'array', items: FILTER },
  redirects: { type: 'array', items: { type: 'array', items: [STRING, JOB], minItems: 2, additionalItems: false } },
});

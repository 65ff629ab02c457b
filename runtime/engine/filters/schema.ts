import { BOOLEAN, COUNT, list, record, STRING, tuple } from '../format/schema-parts.ts';
import { LITERALS_SCHEMA, MATCHER_PROGRAM_SCHEMA, NEEDS_SCHEMA } from '../regex/program-schema.ts';
import { BODY_FILTER_KINDS, LINE_FILTER_KINDS } from './program.ts';

const PIECE = { anyOf: [STRING, COUNT, record({ variable: COUNT }), record({ side: { enum: ['before', 'after'] } })] };

const JOB = record(
  { regex: MATCHER_PROGRAM_SCHEMA, replacement: list(PIECE), global: BOOLEAN },
  {
    linear: BOOLEAN,
    needs: NEEDS_SCHEMA,
    starts: LITERALS_SCHEMA,
    initials: STRING,
    reach: record({ behind: COUNT, ahead: COUNT }, { fence: COUNT }),
  },
);

const KIND = { enum: [...BODY_FILTER_KINDS, ...LINE_FILTER_KINDS, 'external-filter'] };
const FILTER = record({ kind: KIND, name: STRING, description: STRING, jobs: { type: 'object' } }, { command: STRING });

export const JOBS_SCHEMA = list(JOB);
export const STORED_FILTERS_SCHEMA = record({ filters: list(FILTER), redirects: list(tuple(STRING, JOB)) });

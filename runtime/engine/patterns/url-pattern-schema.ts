import { BOOLEAN, list, record, STRING, tuple } from '../format/schema-parts.ts';
import { REGEX_PROGRAM_SCHEMA } from '../regex/program-schema.ts';

export const HOST_SCHEMA = tuple(STRING, BOOLEAN, BOOLEAN);
export const PORTS_SCHEMA = list({ type: 'integer' });

export const URL_PATTERN_SCHEMA = record(
  {},
  { host: HOST_SCHEMA, hostRegex: REGEX_PROGRAM_SCHEMA, ports: PORTS_SCHEMA, path: REGEX_PROGRAM_SCHEMA },
);

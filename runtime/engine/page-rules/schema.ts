import { BOOLEAN, COUNT, list, record, STRING, tuple } from '../format/schema-parts.ts';
import { REGEX_PROGRAM_SCHEMA } from '../regex/program-schema.ts';

// Steps nest, and are held only to being arrays. A damaged one throws where it is evaluated, and then has not matched.
const ARRAY = { type: 'array' };

const body = (kinds: string[], program: object): object => tuple({ enum: kinds }, STRING, program);

const HTML_FILTER = record({
  selectors: ARRAY,
  steps: ARRAY,
  patterns: list(REGEX_PROGRAM_SCHEMA),
  needsDocument: BOOLEAN,
});

export const PAGE_RULE_SCHEMAS = {
  isPageHeader: record({ regexes: list(tuple(STRING, REGEX_PROGRAM_SCHEMA)), blocksFrames: BOOLEAN }),
  isPageBucket: list(tuple(STRING, list(tuple(COUNT, BOOLEAN, COUNT, COUNT)))),
  isPageBody: {
    anyOf: [
      body(['hide'], BOOLEAN),
      body(['style', 'header'], STRING),
      body(['procedural'], ARRAY),
      body(['scriptlet'], list(STRING)),
      body(['html'], HTML_FILTER),
    ],
  },
};

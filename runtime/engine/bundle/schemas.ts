// The build turns these into the standalone validators of validators.generated.js.
import { ACTION_NAMES, ACTIONS, type ActionDefinition } from '../actions/table.ts';
import { JOBS_SCHEMA, STORED_FILTERS_SCHEMA } from '../filters/schema.ts';
import { BRANCH, OPTIONAL_ROOT_NAMES, ROOT_NAMES } from '../format/keys.ts';
import { BOOLEAN, COUNT, list, record, STRING, tuple } from '../format/schema-parts.ts';
import { MODIFIER_NAMES } from '../lists/conditions.ts';
import { PAGE_RULE_SCHEMAS } from '../page-rules/schema.ts';
import { HOST_SCHEMA, PORTS_SCHEMA } from '../patterns/url-pattern-schema.ts';
import { REGEX_PROGRAM_SCHEMA } from '../regex/program-schema.ts';
import { SETTINGS_SCHEMA } from '../settings/settings-schema.ts';

const orNull = (schema: object): object => ({ anyOf: [{ type: 'null' }, schema] });

const MANIFEST = record(
  {
    serial: COUNT,
    files: list(
      record(
        { name: STRING, kind: { enum: ['config', 'actions', 'filters', 'trust', 'list'] } },
        { format: { enum: ['hosts', 'domains', 'adblock'] }, allows: BOOLEAN },
      ),
    ),
    sections: list(record({ name: { ...STRING, pattern: '^[a-z-]{1,32}$' }, length: COUNT, optional: BOOLEAN })),
  },
  { revision: STRING },
);

const change = (kind: ActionDefinition['kind'], value: object): object =>
  tuple({ enum: ACTION_NAMES.filter((name) => ACTIONS[name].kind === kind) }, value);

const CHANGE = {
  anyOf: [
    change('multi', record({ clear: BOOLEAN, remove: list(STRING), add: list(STRING) })),
    change('string', { anyOf: [STRING, { const: false }] }),
    change('boolean', BOOLEAN),
  ],
};

const counts = (names: readonly string[]): Record<string, object> =>
  Object.fromEntries(names.map((name) => [name, COUNT]));

const PLAN = record(
  {
    changes: list(list(CHANGE)),
    sections: list(tuple(COUNT, COUNT, COUNT)),
    endings: list(STRING),
    roots: record(counts(ROOT_NAMES), counts(OPTIONAL_ROOT_NAMES)),
    valueBits: { type: 'integer', minimum: 1, maximum: 30 },
    absentTags: record({ request: list(COUNT), response: list(COUNT) }),
  },
  { listSemantics: COUNT },
);

/** A rule with a condition that we do not know fails this schema, and so never matches. */
const LIST_CONDITIONS = {
  ...record(
    {},
    {
      exception: BOOLEAN,
      important: BOOLEAN,
      wholePage: BOOLEAN,
      glob: STRING,
      regex: REGEX_PROGRAM_SCHEMA,
      matchCase: BOOLEAN,
      types: COUNT,
      thirdParty: BOOLEAN,
      pages: list(STRING),
      notPages: list(STRING),
      methods: list(STRING),
      notMethods: list(STRING),
      anyPage: BOOLEAN,
      subject: { enum: ['host', 'path'] },
      scheme: { enum: ['http', 'https'] },
      hosts: list(STRING),
      notHosts: list(STRING),
      strictThirdParty: BOOLEAN,
      pageRegex: REGEX_PROGRAM_SCHEMA,
      notPageRegex: REGEX_PROGRAM_SCHEMA,
      header: tuple(STRING, orNull(REGEX_PROGRAM_SCHEMA), BOOLEAN),
      // A value may go into a header.
      modifier: tuple({ enum: MODIFIER_NAMES }, { ...STRING, pattern: '^[ -~\\x80-\\xff]*$' }),
      parameterRegex: REGEX_PROGRAM_SCHEMA,
    },
  ),
  additionalProperties: false,
};

const RARE_DETAILS = record(
  {},
  {
    host: HOST_SCHEMA,
    hostRegex: REGEX_PROGRAM_SCHEMA,
    ports: PORTS_SCHEMA,
    tag: tuple({ enum: ['tag', 'clientTag', 'absentTag'] }, REGEX_PROGRAM_SCHEMA),
    list: LIST_CONDITIONS,
    extended: LIST_CONDITIONS,
  },
);

const BRANCH_NAME = { enum: Object.keys(BRANCH) };
const LEAF_COUNTS = { type: 'object', propertyNames: BRANCH_NAME, additionalProperties: COUNT };

export const SCHEMAS = {
  isManifest: MANIFEST,
  isSettings: SETTINGS_SCHEMA,
  isStoredFilters: STORED_FILTERS_SCHEMA,
  isJobs: JOBS_SCHEMA,
  isPlan: PLAN,
  isRuleDetails: tuple(orNull(STRING), orNull(REGEX_PROGRAM_SCHEMA), orNull(RARE_DETAILS)),
  isOutline: list(tuple(COUNT, orNull(COUNT), orNull(BRANCH_NAME), STRING, LEAF_COUNTS)),
  isTexts: list(orNull(STRING)),
  ...PAGE_RULE_SCHEMAS,
};

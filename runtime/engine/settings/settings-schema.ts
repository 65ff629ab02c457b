import { HIGHEST_PORT } from '../../base/endpoint.ts';
import { SOCKS_VERSIONS } from '../../message/route.ts';
import { BOOLEAN, list, record, STRING } from '../format/schema-parts.ts';
import { URL_PATTERN_SCHEMA } from '../patterns/url-pattern-schema.ts';
import { DIRECTIVES, isValueDirective, type ValueRule } from './directives.ts';

type Properties = Record<string, object>;

const PORT = { type: 'integer', minimum: 0, maximum: HIGHEST_PORT };
/** Privoxy keeps its numbers in a C `int`. */
export const INTEGER = { type: 'integer', minimum: -(2 ** 31), maximum: 2 ** 31 - 1 };

const rangeSchemas = new Map<string, object>();

/** What the value of a plain directive must fit, in the config and in a bundle. Equal rules get the same object. */
export function valueSchema(definition: ValueRule): object {
  if (definition.kind === 'switch') return BOOLEAN;
  if (definition.kind !== 'number') return STRING;
  const { minimum = INTEGER.minimum, maximum = INTEGER.maximum } = definition;
  const range = `${minimum} ${maximum}`;
  const schema = rangeSchemas.get(range) ?? { ...INTEGER, minimum, maximum };
  rangeSchemas.set(range, schema);
  return schema;
}

const isInEveryBundle = (definition: object): boolean => 'default' in definition && !('inOldBundles' in definition);

function valueSchemas({ required }: { required: boolean }): Properties {
  const entries = Object.entries(DIRECTIVES).flatMap(([name, definition]) =>
    isValueDirective(definition) && isInEveryBundle(definition) === required ? [[name, valueSchema(definition)]] : [],
  );
  return Object.fromEntries(entries);
}

const ENDPOINT = { host: STRING, port: PORT };
const CREDENTIALS = { credentials: record({ user: STRING, password: STRING }) };
const ROUTE = record(
  {},
  {
    socks: record({ ...ENDPOINT, version: { type: 'string', enum: SOCKS_VERSIONS } }, CREDENTIALS),
    parent: record(ENDPOINT, CREDENTIALS),
    webserver: record(ENDPOINT),
  },
);
const ADDRESS_RANGE = record({ host: STRING }, { bits: { type: 'integer', minimum: 0, maximum: 128 }, port: PORT });
const TRUST_KIND = { type: 'string', enum: ['allow', 'referrer', 'deny'] };

export const SETTINGS_SCHEMA = record(
  {
    ...valueSchemas({ required: true }),
    listenAddresses: { ...list(record(ENDPOINT)), minItems: 1 },
    accessRules: list(record({ permit: BOOLEAN, source: ADDRESS_RANGE }, { destination: ADDRESS_RANGE })),
    forwards: list(record({ pattern: URL_PATTERN_SCHEMA, route: ROUTE })),
    clientTags: list(record({ name: STRING, description: STRING })),
    clientHeaderOrder: list(STRING),
    trustInfoUrls: list(STRING),
    debug: INTEGER,
    written: list(record({ name: STRING, value: STRING })),
  },
  {
    ...valueSchemas({ required: false }),
    connectPolicy: STRING,
    maxClientConnections: { ...INTEGER, minimum: 1 },
    trust: list(record({ kind: TRUST_KIND, pattern: URL_PATTERN_SCHEMA, text: STRING })),
  },
);

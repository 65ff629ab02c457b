import { FIELDS, type Field, fieldsOf } from './fields.ts';
import type { FileNode, NodeKind } from './node.ts';

const FILE_KINDS: FileNode['kind'][] = ['ActionsFile', 'FilterFile', 'ConfigFile', 'TrustFile', 'ListFile'];
const OFFSET = { type: 'integer', minimum: 0 };

/** The JSON schema that the output of `privet ast --json` fits. */
export function astSchema(): object {
  const kinds = Object.keys(FIELDS) as NodeKind[];
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'The syntax tree of a Privet input file',
    description:
      'start and end are byte offsets, counted after any byte-order mark, and in a UTF-16 file as if it were UTF-8. end is exclusive.',
    ...anyKind(FILE_KINDS),
    definitions: Object.fromEntries(kinds.map((kind) => [kind, nodeSchema(kind)])),
  };
}

function nodeSchema(kind: NodeKind): object {
  const fields = fieldsOf(kind);
  return {
    type: 'object',
    properties: {
      kind: { const: kind },
      start: OFFSET,
      end: OFFSET,
      ...Object.fromEntries(fields.map(([name, field]) => [name, fieldSchema(field)])),
    },
    required: ['kind', 'start', 'end', ...fields.filter(([, { optional }]) => !optional).map(([name]) => name)],
    additionalProperties: false,
  };
}

function fieldSchema(field: Field): object {
  if ('value' in field) return field.value;
  return field.list ? { type: 'array', items: anyKind(field.kinds) } : anyKind(field.kinds);
}

function anyKind(kinds: readonly NodeKind[]): object {
  const references = kinds.map((kind) => ({ $ref: `#/definitions/${kind}` }));
  return references.length === 1 ? references[0] : { anyOf: references };
}

// Compiles the bundle's schemas ahead of time, so that the runtime checks them without holding ajv.
import fs from 'node:fs';
import { Ajv } from 'ajv';
import standalone from 'ajv/dist/standalone/index.js';
import { SCHEMAS } from '../../runtime/engine/bundle/schemas.ts';

const SHORTEST_SHARED = 40;

// Without `unicode` a length is a count of bytes, and needs no helper from ajv. The rest keeps the code small.
const options = { unicode: false, messages: false, inlineRefs: false, loopRequired: 4 };
const ajv = new Ajv({ code: { source: true, esm: true }, logger: false, allowUnionTypes: true, ...options });

const isSchema = (value: unknown) =>
  typeof value === 'object' &&
  value !== null &&
  ('anyOf' in value || typeof (value as { type?: unknown }).type === 'string');

const uses = new Map<string, number>();
JSON.stringify(SCHEMAS, (_, value) => {
  if (!isSchema(value)) return value;
  const text = JSON.stringify(value);
  uses.set(text, (uses.get(text) ?? 0) + 1);
  return uses.get(text) === 1 ? value : null;
});

/** A schema that occurs more than once becomes one function: every device parses this code at each start. */
const sharedNames = new Map<string, string>();
function withReferences(schema: object): object {
  const share = (key: string, value: object) => {
    const text = JSON.stringify(value);
    if (key === '' || (uses.get(text) ?? 0) < 2 || text.length < SHORTEST_SHARED) return value;
    if (!sharedNames.has(text)) {
      sharedNames.set(text, `shared${sharedNames.size}`);
      ajv.addSchema(withReferences(value), sharedNames.get(text));
    }
    return { $ref: sharedNames.get(text) };
  };
  return JSON.parse(JSON.stringify(schema, share));
}

for (const [name, schema] of Object.entries(SCHEMAS)) ajv.addSchema(withReferences(schema), name);
const code = standalone.default(ajv, Object.fromEntries(Object.keys(SCHEMAS).map((name) => [name, name])));
if (code.includes('require(')) throw new Error('a bundle schema uses a keyword that needs ajv at run time');
// The loader shows only where an error lies and which rule it breaks, and no schema changes its data.
const UNREAD = [
  /schemaPath:"[^"]*",/g,
  /,params: ?\{[^{}]*\}/g,
  /,parentData:\w+,parentDataProperty:(?:"[^"]*"|\w+),rootData/g,
  /, ?parentData, ?parentDataProperty, ?rootData(?:=data)?/g,
];
const lean = UNREAD.reduce((text, part) => text.replace(part, ''), code);
fs.writeFileSync(new URL('../../runtime/engine/bundle/validators.generated.js', import.meta.url), lean);

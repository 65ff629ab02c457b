// Compiles the bundle's schemas ahead of time, so that the runtime checks them without holding ajv.
import fs from 'node:fs';
import { Ajv } from 'ajv';
import standalone from 'ajv/dist/standalone/index.js';
import { SCHEMAS } from '../../runtime/bundle/schemas.ts';

// Without `unicode` a length is a count of bytes, and needs no helper from ajv.
const ajv = new Ajv({ code: { source: true, esm: true }, unicode: false, logger: false, allowUnionTypes: true });
for (const [name, schema] of Object.entries(SCHEMAS)) ajv.addSchema(schema, name);
const code = standalone.default(ajv, Object.fromEntries(Object.keys(SCHEMAS).map((name) => [name, name])));
if (code.includes('require(')) throw new Error('a bundle schema uses a keyword that needs ajv at run time');
fs.writeFileSync(new URL('../../runtime/bundle/validators.generated.js', import.meta.url), code);

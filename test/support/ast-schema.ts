import assert from 'node:assert/strict';
import fs from 'node:fs';
import { Ajv } from 'ajv';

// By the name under which the package exports it.
const schema = JSON.parse(fs.readFileSync(new URL(import.meta.resolve('privet/ast.schema.json')), 'utf8'));
const validate = new Ajv().compile(schema);

export function assertFitsAstSchema(tree: unknown) {
  assert.ok(validate(tree), JSON.stringify(validate.errors?.slice(0, 10)));
}

import { Ajv, type ValidateFunction } from 'ajv';

const validators = new Map<object, ValidateFunction>();
let ajv: Ajv | undefined;

/** A schema is compiled when it is first used: most compiles need only a few of the hundred. */
export function fitsSchema(schema: object, value: unknown): boolean {
  ajv ??= new Ajv({ meta: false, validateSchema: false });
  const validate = validators.get(schema) ?? ajv.compile(schema);
  validators.set(schema, validate);
  return validate(value);
}

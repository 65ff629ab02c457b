// Shorthands for the JSON schemas of a bundle's sections. Only the build imports those.

export const STRING = { type: 'string' };
export const BOOLEAN = { type: 'boolean' };
export const COUNT = { type: 'integer', minimum: 0, maximum: Number.MAX_SAFE_INTEGER };

export const list = (items: object): object => ({ type: 'array', items });

export const tuple = (...items: object[]): object => ({
  type: 'array',
  items,
  minItems: items.length,
  additionalItems: false,
});

/** Unknown properties pass, so that a later compiler may add some that older devices can do without. */
export const record = (required: Record<string, object>, optional: Record<string, object> = {}): object => ({
  type: 'object',
  properties: { ...required, ...optional },
  required: Object.keys(required),
});

// Describes a request by its page and type, and rebuilds headers from that which give the same decision.
import { ANY_TYPE, TYPE } from './lists/resource-type.ts';
import { isResourceType, RESOURCE_TYPES, withContext } from './request-context.ts';

/** Some headers leave two types possible. */
const AMBIGUOUS_TYPES = new Map([
  ['document,subdocument', ['Accept: text/html']],
  ['xmlhttprequest,ping', ['Sec-Fetch-Dest: empty', 'Sec-Fetch-Mode: no-cors']],
]);

const TYPE_BITS = Object.entries(TYPE);

export const TYPE_NAMES: readonly string[] = [...RESOURCE_TYPES, ...AMBIGUOUS_TYPES.keys()];

/** The names of the types that a request may have, joined by commas. `undefined` if it may have any. */
export function nameOfTypes(types: number): string | undefined {
  if (types === ANY_TYPE) return undefined;
  let names = '';
  for (const [name, bit] of TYPE_BITS) if (types & bit) names = names ? `${names},${name}` : name;
  return names;
}

/** The header lines of a request of this type from this page, a byte string. Either may be absent or empty. */
export function headersFor(page: string | undefined, type = ''): string[] {
  const typeHeaders = isResourceType(type) ? withContext({}, { type }).headers : AMBIGUOUS_TYPES.get(type);
  return [...(page ? [`Referer: ${page}`] : []), ...(typeHeaders ?? [])];
}

const NAME_HASH_BITS = 30;

/**
 * The hash under which a generic selector is indexed, for `.class` or `#id`. Pages compute it too, and send only hashes.
 * It ignores the case of ASCII letters, as a page in quirks mode does.
 */
export function nameHash(name: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < name.length; at++) hash = Math.imul(hash ^ (name.charCodeAt(at) | 0x20), 0x01000193);
  return hash >>> (32 - NAME_HASH_BITS);
}

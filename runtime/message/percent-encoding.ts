// These work on byte strings, and never fail, unlike JavaScript's own functions.

const UNSAFE = /[^\w.~:/?#[\]@!$&'()*+,;=%-]/g;
const SPECIAL_IN_QUERY = /[^\w.~:/?=,;-]/g;
const ENCODED = /\+|%(?!00)([0-9a-f]{2})/gi;

const ESCAPES = Array.from({ length: 256 }, (_, byte) => `%${byte.toString(16).toUpperCase().padStart(2, '0')}`);
const encodeByte = (byte: string): string => ESCAPES[byte.charCodeAt(0)];

/** Encodes the bytes that no URL may hold. */
export function encodeUnsafe(url: string): string {
  return url.replace(UNSAFE, encodeByte);
}

/** Encodes a value for a query. */
export function encodeUrlPart(value: string): string {
  return value.replace(SPECIAL_IN_QUERY, encodeByte);
}

/** Decodes as a form does. `%00` and a `%` that is followed by no hex pair stay. */
export function decodeUrlPart(text: string): string {
  return text.replace(ENCODED, (_, hex?: string) => (hex ? String.fromCharCode(Number.parseInt(hex, 16)) : ' '));
}

import { toByteString } from '../../base/byte-string.ts';

const HEADER = /^([\w!#$%&'*+.^`|~-]+):[ \t]*([\t -~\x80-\xff]*)$/;
/** The download client frames its requests and makes them conditional itself. */
const RESERVED = /^(?:connection|content-length|transfer-encoding|expect|upgrade|range|if-.*)$/;

export const BUNDLE_HEADER_SYNTAX =
  '"Name: value" in one line, and no header that frames a request or makes it conditional';

export function parseBundleHeader(text: string): readonly [name: string, value: string] | undefined {
  const [, name, value] = HEADER.exec(toByteString(text.trim())) ?? [];
  return name === undefined || RESERVED.test(name.toLowerCase()) ? undefined : [name.toLowerCase(), value];
}

/** A value may hold commas, so in a variable only a line break or a comma before `Name:` starts the next header. */
export const splitBundleHeaders = (text: string): string[] => text.trim().split(/[\r\n]+|,(?=[ \t]*[\w-]+:(?!\/\/))/);

/** A repeated name becomes one list, as in HTTP. */
export function joinBundleHeaders(headers: readonly (readonly [string, string])[]): Record<string, string> {
  const joined = new Map<string, string>();
  for (const [name, value] of headers) {
    joined.set(name, joined.has(name) ? `${joined.get(name)}${name === 'cookie' ? ';' : ','} ${value}` : value);
  }
  return Object.fromEntries(joined);
}

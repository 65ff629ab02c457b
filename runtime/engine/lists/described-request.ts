// Rules learn a request's page and type from its headers. People name them directly, so this goes the other way.
import { ANY_TYPE, TYPE } from './resource-type.ts';

/** For each result of `possibleTypes`, by its name, headers that give it. */
const HEADERS_BY_TYPE = new Map<string, readonly string[]>([
  ['document', ['Sec-Fetch-Dest: document']],
  ['subdocument', ['Sec-Fetch-Dest: iframe']],
  ['document,subdocument', ['Accept: text/html']],
  ['script', ['Sec-Fetch-Dest: script']],
  ['image', ['Sec-Fetch-Dest: image']],
  ['stylesheet', ['Sec-Fetch-Dest: style']],
  ['font', ['Sec-Fetch-Dest: font']],
  ['media', ['Sec-Fetch-Dest: video']],
  ['object', ['Sec-Fetch-Dest: object']],
  ['xmlhttprequest', ['Sec-Fetch-Dest: empty']],
  ['xmlhttprequest,ping', ['Sec-Fetch-Dest: empty', 'Sec-Fetch-Mode: no-cors']],
  ['ping', ['Ping-To: /']],
  ['websocket', ['Upgrade: websocket']],
  ['other', ['Sec-Fetch-Dest: manifest']],
]);

export const TYPE_NAMES: readonly string[] = [...HEADERS_BY_TYPE.keys()];

/** The names of the types that a request may have, joined by commas. `undefined` if it may have any. */
export function nameOfTypes(types: number): string | undefined {
  if (types === ANY_TYPE) return undefined;
  return Object.entries(TYPE)
    .flatMap(([name, bit]) => (types & bit ? name : []))
    .join();
}

/** The header lines of a request of this type from this page. Either may be absent or empty. */
export function headersFor(page: string | undefined, type: string | undefined): string[] {
  return [...(page ? [`Referer: ${page}`] : []), ...(HEADERS_BY_TYPE.get(type ?? '') ?? [])];
}

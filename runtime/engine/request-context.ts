import { findHeader } from '../message/head.ts';
import { type DecisionInput, readUrl } from './decide.ts';

/** What a browser knows about a request besides its URL. */
export interface RequestContext {
  /** The URL of the page that makes the request. */
  readonly page?: string;
  /** Its resource type, as block lists name it. */
  readonly type?: string;
}

const destination = (name: string): string[] => [`Sec-Fetch-Dest: ${name}`];

/** The headers by which a browser shows each type. */
const TYPE_HEADERS = new Map([
  ['document', destination('document')],
  ['subdocument', destination('iframe')],
  ['script', destination('script')],
  ['image', destination('image')],
  ['stylesheet', destination('style')],
  ['font', destination('font')],
  ['media', destination('video')],
  ['object', destination('object')],
  ['xmlhttprequest', [...destination('empty'), 'Sec-Fetch-Mode: cors']],
  ['ping', [...destination('empty'), 'Ping-To: about:blank']],
  ['websocket', [...destination('websocket'), 'Upgrade: websocket']],
  ['other', destination('report')],
]);

const SHORT_NAMES = new Map(
  Object.entries({ doc: 'document', frame: 'subdocument', css: 'stylesheet', xhr: 'xmlhttprequest', beacon: 'ping' }),
);

export const RESOURCE_TYPES: readonly string[] = [...TYPE_HEADERS.keys()];

const headersOf = (type: string): string[] | undefined => TYPE_HEADERS.get(SHORT_NAMES.get(type) ?? type);

export const isResourceType = (type: string): boolean => headersOf(type) !== undefined;

/** Adds the headers that stand for a page and a type. Throws a `TypeError` if either cannot be read. */
export function withContext(input: DecisionInput, { page, type }: RequestContext): DecisionInput {
  if (page === undefined && type === undefined) return input;
  const typeHeaders = type === undefined ? [] : headersOf(type);
  if (!typeHeaders) throw new TypeError(`${JSON.stringify(type)} is not a type: use ${RESOURCE_TYPES.join(', ')}`);
  const added = page === undefined ? typeHeaders : [`Referer: ${readUrl(page).url}`, ...typeHeaders];
  const isKept = (line: string): boolean => findHeader(added, line.split(':', 1)[0].toLowerCase()) === undefined;
  return { ...input, headers: [...(input.headers?.filter(isKept) ?? []), ...added] };
}

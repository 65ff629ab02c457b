// Between HTTP/2's fields and the header lines that rules are written for.
import type { OutgoingHttpHeaders } from 'node:http2';
import { CHUNKED, type Framing, NO_BODY, ofLength } from '../../message/framing.ts';
import { findHeader, headerValue } from '../../message/head.ts';
import { normalizeHeaderLines, unambiguousLines } from '../../message/header-lines.ts';
import { MAX_FIELD_BYTES, MAX_HEADER_LIST_BYTES } from './node-http2.ts';

/** Names whose usual spelling is not a capital at the start of each word. */
const SPELLINGS = new Map(
  'ETag TE DNT WWW-Authenticate Content-MD5 X-XSS-Protection X-UA-Compatible P3P NEL Sec-GPC X-DNS-Prefetch-Control Accept-CH Critical-CH'
    .split(' ')
    .map((name) => [name.toLowerCase(), name]),
);
const MAX_REMEMBERED_SPELLINGS = 1000;
const MAX_REMEMBERED_LENGTH = 64;

/** RFC 9113, section 8.2.2. Host becomes `:authority`, and the codec states the length itself. */
const FORBIDDEN = new Set([
  'connection',
  'proxy-connection',
  'keep-alive',
  'transfer-encoding',
  'upgrade',
  'http2-settings',
  'host',
]);
/** Node refuses to send these twice. Repeats of the first kind are joined, and of the second the first one counts. */
const JOINED = new Set(['content-encoding', 'content-language', 'content-type', 'if-match', 'if-none-match']);
const SINGLE = new Set(
  `access-control-allow-credentials access-control-max-age access-control-request-method age authorization content-length
  content-location content-md5 content-range date dnt etag expires from if-modified-since if-range if-unmodified-since
  last-modified location max-forwards proxy-authorization range referer retry-after te tk upgrade-insecure-requests
  user-agent x-content-type-options`.split(/\s+/),
);
const TOKEN = /^[!#$%&'*+.^`|~\w-]+$/;
const CONTROL_OR_TRAILING_BLANK = /[\0-\x08\n-\x1f\x7f]|^\t|[ \t]$/;

/** Rules often match a header's name in its HTTP/1 spelling only. Chromium sends its client hints in lower case there too. */
function usualSpelling(name: string): string {
  let spelling = SPELLINGS.get(name);
  if (spelling !== undefined) return spelling;
  spelling = name.startsWith('sec-ch-') ? name : name.replace(/(?<=^|-)[a-z]/g, (letter) => letter.toUpperCase());
  if (SPELLINGS.size < MAX_REMEMBERED_SPELLINGS && name.length <= MAX_REMEMBERED_LENGTH) SPELLINGS.set(name, spelling);
  return spelling;
}

/** `raw` has names and values in turn. The crumbs of a cookie are joined, as RFC 9113, section 8.2.3 asks. */
export function linesOf(raw: readonly string[]): string[] {
  const lines: string[] = [];
  let cookie = -1;
  for (let at = 0; at < raw.length; at += 2) {
    const name = raw[at];
    if (name[0] === ':' || name === 'host') continue;
    if (name === 'cookie' && cookie >= 0) lines[cookie] += `; ${raw[at + 1]}`;
    else {
      if (name === 'cookie') cookie = lines.length;
      lines.push(`${usualSpelling(name)}: ${raw[at + 1]}`);
    }
  }
  return normalizeHeaderLines(lines);
}

/** nghttp2 has checked that a stated length is one number, and holds the body to it. */
export function framingOf(lines: readonly string[], hasBody: boolean): Framing {
  const length = findHeader(lines, 'content-length');
  if (length !== undefined) return ofLength(hasBody ? Number(length) : 0);
  return hasBody ? CHUNKED : NO_BODY;
}

/** Whether these lines can be sent without a risk to the other streams of the connection. */
export function fitsHttp2(lines: readonly string[], path = ''): boolean {
  let total = path.length;
  for (const { length } of lines) {
    if (length > MAX_FIELD_BYTES) return false;
    total += length;
  }
  return path.length <= MAX_FIELD_BYTES && total <= MAX_HEADER_LIST_BYTES;
}

/**
 * Adds header lines to `fields`, in their order, leaving out whatever HTTP/2 cannot carry. With a `framing` the length
 * says exactly that; without one it stays as it is, as in the answer to a HEAD.
 */
export function fieldsOf(
  fields: OutgoingHttpHeaders,
  lines: readonly string[],
  framing?: Framing,
): OutgoingHttpHeaders {
  const length = framing?.kind === 'length' ? String(framing.length) : undefined;
  for (const line of unambiguousLines(lines)) {
    const name = line.slice(0, Math.max(0, line.indexOf(':'))).toLowerCase();
    let value: string | undefined = headerValue(line);
    if (CONTROL_OR_TRAILING_BLANK.test(value))
      value = value.replace(/[\0-\x08\n-\x1f\x7f]/g, ' ').replace(/^[ \t]+|[ \t]+$/g, '');
    if (name === 'content-length') value = framing ? length : /^\d+$/.exec(value)?.[0];
    else if (name === 'te') value = /\btrailers\b/i.test(value) ? 'trailers' : undefined;
    if (value !== undefined && !FORBIDDEN.has(name) && TOKEN.test(name) && name !== '__proto__')
      addField(fields, name, value);
  }
  if (length !== undefined) fields['content-length'] ??= length;
  return fields;
}

function addField(fields: OutgoingHttpHeaders, name: string, value: string): void {
  if (!Object.hasOwn(fields, name)) fields[name] = value;
  else if (JOINED.has(name))
    fields[name] = name === 'content-type' && fields[name] === value ? value : `${fields[name]}, ${value}`;
  else if (!SINGLE.has(name)) addRepeat(fields, name, value);
}

/** Node takes fields as an object, and lowers its keys. So a repeat keeps its place under a key in another letter case. */
function addRepeat(fields: OutgoingHttpHeaders, name: string, value: string): void {
  let latest = name;
  for (let capitals = 1; capitals <= name.length; capitals++) {
    const key = name.slice(0, capitals).toUpperCase() + name.slice(capitals);
    if (!Object.hasOwn(fields, key)) {
      fields[key] = value;
      return;
    }
    latest = key;
  }
  fields[latest] = [fields[latest], value].flat() as string[];
}

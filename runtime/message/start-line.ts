import type { RequestHead, ResponseHead } from './head.ts';

export type RequestLine = Omit<RequestHead, 'headers'>;
export type StatusLine = Omit<ResponseHead, 'headers'>;

/** The methods that Privoxy lets through: those of HTTP, of WebDAV and of its extensions. */
export const METHODS: ReadonlySet<string> = new Set(
  `GET HEAD POST PUT DELETE OPTIONS TRACE CONNECT PATCH PROPFIND PROPPATCH MOVE COPY MKCOL LOCK UNLOCK BCOPY BMOVE
  BDELETE BPROPFIND BPROPPATCH SUBSCRIBE UNSUBSCRIBE NOTIFY POLL VERSION-CONTROL REPORT CHECKOUT CHECKIN UNCHECKOUT
  MKWORKSPACE UPDATE LABEL MERGE BASELINE-CONTROL MKACTIVITY`.split(/\s+/),
);

const REQUEST_LINE = /^ *([A-Za-z-]+) +([^\0- \x7f]+) +HTTP\/1\.([01]) *$/;
const STATUS_LINE = /^(HTTP\/\d+(?:\.\d+)?|ICY)[ \t]+([1-9]\d\d)(?:[ \t]+(?![ \t])([^\0\r\n]*))?$/;

/** A method in capitals, for comparing. It is passed on as it was sent. */
export function canonicalMethod(method: string): string {
  return method === 'GET' || method === 'CONNECT' ? method : method.toUpperCase();
}

/** Three words: a known method in any letter case, a target without control characters, and HTTP/1.0 or 1.1. */
export function parseRequestLine(line: string): RequestLine | undefined {
  const words = REQUEST_LINE.exec(line);
  if (words === null || !METHODS.has(canonicalMethod(words[1]))) return undefined;
  return { method: words[1], target: words[2], version: words[3] === '1' ? 'HTTP/1.1' : 'HTTP/1.0' };
}

/** As in Privoxy, an unknown version counts as HTTP/1.1, and Shoutcast's `ICY` is let through. */
export function parseStatusLine(line: string): StatusLine | undefined {
  const words = STATUS_LINE.exec(line);
  if (words === null) return undefined;
  const version = words[1] === 'HTTP/1.0' || words[1] === 'ICY' ? words[1] : 'HTTP/1.1';
  return { version, status: Number(words[2]), reason: words[3] ?? '' };
}

export function formatRequestLine({ method, target, version }: RequestLine): string {
  return `${method} ${target} ${version}`;
}

export function formatStatusLine({ version, status, reason }: StatusLine): string {
  return `${version} ${status} ${reason}`;
}

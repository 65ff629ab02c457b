// Taggers and header filters see the first line of a head as text, and filters may change it.
import type { RequestHead, ResponseHead } from '../../http/message.ts';

const REQUEST_LINE = /^ *([\w-]+) +([^\0- \x7f]+) +HTTP\/1\.([01]) *$/i;
const STATUS_LINE = /^(?:HTTP\/(\d+\.\d+)|(ICY)) +([1-9]\d\d)(?: +(.*))?$/is;

export function requestLine({ method, target, version }: RequestHead): string {
  return `${method} ${target} ${version}`;
}

export function statusLine({ version, status, reason }: ResponseHead): string {
  return `${version} ${status} ${reason}`;
}

export function withRequestLine(line: string, headers: readonly string[]): RequestHead | undefined {
  const parts = REQUEST_LINE.exec(line);
  if (!parts) return undefined;
  return { method: parts[1], target: parts[2], version: parts[3] === '0' ? 'HTTP/1.0' : 'HTTP/1.1', headers };
}

export function withStatusLine(line: string, headers: readonly string[]): ResponseHead | undefined {
  const parts = STATUS_LINE.exec(line);
  if (!parts) return undefined;
  const version = parts[2] ? 'ICY' : parts[1] === '1.0' ? 'HTTP/1.0' : 'HTTP/1.1';
  return { version, status: Number(parts[3]), reason: parts[4] ?? '', headers };
}

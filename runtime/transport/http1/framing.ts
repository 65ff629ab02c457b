// Where a message ends: RFC 9112, section 6.

import { type Framing, isBodiless, NO_BODY, ofLength, UNTIL_CLOSE } from '../../message/framing.ts';
import { isHeader, type RequestHead, type ResponseHead } from '../../message/head.ts';
import { headerTokens, unambiguousLines } from '../../message/header-lines.ts';
import { canonicalMethod } from '../../message/start-line.ts';
import { ProtocolError } from './protocol-error.ts';

/** Fifteen digits always fit a double exactly. */
const LENGTH = /^0*\d{1,15}$/;

/** Throws for any request that two readers might split differently. */
export function requestFraming({ method, version, headers }: RequestHead): Framing {
  if (canonicalMethod(method) === 'CONNECT') return NO_BODY;
  const length = agreedLength(headerTokens(headers, 'content-length'));
  const codings = headerTokens(headers, 'transfer-encoding');
  if (codings.length === 0) return length === undefined ? NO_BODY : ofLength(length);
  if (length !== undefined) throw new ProtocolError('it has both Content-Length and Transfer-Encoding');
  if (version === 'HTTP/1.0') throw new ProtocolError('HTTP/1.0 has no Transfer-Encoding');
  const others = otherCodings(codings);
  const named = codings.filter(isCoding);
  if (named.at(-1) !== 'chunked') throw new ProtocolError('its Transfer-Encoding does not end in "chunked"');
  if (named.length > others.length + 1)
    throw new ProtocolError('"chunked" comes before the end of its Transfer-Encoding');
  return { kind: 'chunked', codings: others };
}

/**
 * `method` is the request's, in capitals. Transfer-Encoding beats Content-Length. As in a browser, `chunked` counts once
 * wherever it stands, and a length that is not a number counts as none.
 */
export function responseFraming({ status, headers }: ResponseHead, method: string): Framing {
  if (isBodiless(status, method)) return NO_BODY;
  const codings = headerTokens(headers, 'transfer-encoding');
  if (codings.some(isCoding)) {
    return { kind: codings.includes('chunked') ? 'chunked' : 'until-close', codings: otherCodings(codings) };
  }
  const lengths = headerTokens(headers, 'content-length');
  if (!lengths.some(isLength)) return UNTIL_CLOSE;
  return ofLength(agreedLength(lengths.filter((digits) => digits !== '')) ?? 0);
}

/** RFC 9112, section 6.1: its sender may see it end elsewhere than we do, so nothing may follow it. */
export function isFramingInDoubt({ version, headers }: ResponseHead): boolean {
  const lengths = headerTokens(headers, 'content-length');
  const codings = headerTokens(headers, 'transfer-encoding');
  if (codings.length === 0) return !lengths.every(isLength);
  return version !== 'HTTP/1.1' || lengths.length > 0 || codings.indexOf('chunked') !== codings.length - 1;
}

const isLength = (digits: string): boolean => LENGTH.test(digits);
const isCoding = (token: string): boolean => token !== '' && token !== 'identity';
const otherCodings = (tokens: readonly string[]): string[] =>
  tokens.filter((token) => isCoding(token) && token !== 'chunked');

function agreedLength(values: readonly string[]): number | undefined {
  let length: number | undefined;
  for (const digits of values) {
    if (!isLength(digits)) throw new ProtocolError('its Content-Length is not a number');
    if (length !== undefined && length !== Number(digits)) throw new ProtocolError('its Content-Lengths differ');
    length = Number(digits);
  }
  return length;
}

export function isFramingHeader(line: string): boolean {
  return isHeader(line, 'content-length') || isHeader(line, 'transfer-encoding');
}

/** The headers, saying exactly `framing` whatever they said before. The framing header keeps its place and spelling. */
export function withFraming(headers: readonly string[], framing: Framing): string[] {
  const name = framing.kind === 'length' ? 'content-length' : 'transfer-encoding';
  let value = framingValue(framing);
  const framed: string[] = [];
  for (const line of unambiguousLines(headers)) {
    if (!isFramingHeader(line)) framed.push(line);
    else if (value !== '' && isHeader(line, name)) {
      framed.push(`${line.slice(0, name.length)}: ${value}`);
      value = '';
    }
  }
  if (value !== '') framed.push(`${framing.kind === 'length' ? 'Content-Length' : 'Transfer-Encoding'}: ${value}`);
  return framed;
}

function framingValue(framing: Framing): string {
  if (framing.kind === 'none') return '';
  if (framing.kind === 'length') return String(framing.length);
  return (framing.kind === 'chunked' ? [...framing.codings, 'chunked'] : framing.codings).join(', ');
}

/** Whether the sender means to keep the connection open after this message: RFC 9112, section 9.3. */
export function isPersistent({ version, headers }: RequestHead | ResponseHead): boolean {
  const options = headerTokens(headers, 'connection');
  return !options.includes('close') && (version === 'HTTP/1.1' || options.includes('keep-alive'));
}

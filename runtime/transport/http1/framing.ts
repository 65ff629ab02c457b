// Where a message ends: RFC 9112, section 6.

import { findHeader, isHeader, type RequestHead, type ResponseHead } from '../../message/head.ts';
import { headerTokens, unambiguousLines } from '../../message/header-lines.ts';
import { ProtocolError } from './protocol-error.ts';

export type Framing =
  /** No body. In a response, a Content-Length then describes the body that another request would have got. */
  | { readonly kind: 'none' }
  | { readonly kind: 'length'; readonly length: number }
  /** `codings` are the transfer codings besides `chunked`, which stay on the body. */
  | { readonly kind: 'chunked' | 'until-close'; readonly codings: readonly string[] };

export const NO_BODY: Framing = { kind: 'none' };
export const UNTIL_CLOSE: Framing = { kind: 'until-close', codings: [] };

/** Fifteen digits always fit a double exactly. */
const LENGTH = /^0*\d{1,15}$/;

export const ofLength = (length: number): Framing => ({ kind: 'length', length });

export function isEmpty(framing: Framing): boolean {
  return framing.kind === 'none' || (framing.kind === 'length' && framing.length === 0);
}

/** Whether the body is still wrapped in a transfer coding, such as gzip, once its chunks are undone. */
export function hasTransferCoding(framing: Framing): boolean {
  return 'codings' in framing && framing.codings.length > 0;
}

/** Throws for any request that two readers might split differently. */
export function requestFraming({ version, headers }: RequestHead): Framing {
  const length = declaredLength(headers);
  const codings = headerTokens(headers, 'transfer-encoding');
  if (codings.length === 0) return length === undefined ? NO_BODY : ofLength(length);
  if (length !== undefined) throw new ProtocolError('it has both Content-Length and Transfer-Encoding');
  if (version === 'HTTP/1.0') throw new ProtocolError('HTTP/1.0 has no Transfer-Encoding');
  const framing = codedFraming(codings);
  if (framing?.kind !== 'chunked') throw new ProtocolError('its Transfer-Encoding does not end in "chunked"');
  return framing;
}

/** `method` is the request's, in capitals. Transfer-Encoding beats Content-Length. */
export function responseFraming({ status, headers }: ResponseHead, method: string): Framing {
  if (isBodiless(status, method)) return NO_BODY;
  const coded = codedFraming(headerTokens(headers, 'transfer-encoding'));
  if (coded !== undefined) return coded;
  const length = declaredLength(headers);
  return length === undefined ? UNTIL_CLOSE : ofLength(length);
}

/** RFC 9112, section 6.1: its sender may see it end elsewhere than we do, so nothing may follow it. */
export function isFramedInTwoWays({ version, headers }: ResponseHead): boolean {
  if (findHeader(headers, 'transfer-encoding') === undefined) return false;
  return version !== 'HTTP/1.1' || findHeader(headers, 'content-length') !== undefined;
}

/** Whether a response ends with its head, whatever its headers say. */
export function isBodiless(status: number, method: string): boolean {
  if (method === 'CONNECT' && status < 300) return true;
  return method === 'HEAD' || status < 200 || status === 204 || status === 304;
}

function declaredLength(headers: readonly string[]): number | undefined {
  let length: number | undefined;
  for (const digits of headerTokens(headers, 'content-length')) {
    if (!LENGTH.test(digits)) throw new ProtocolError('its Content-Length is not a number');
    if (length !== undefined && length !== Number(digits)) throw new ProtocolError('its Content-Lengths differ');
    length = Number(digits);
  }
  return length;
}

function codedFraming(tokens: readonly string[]): Framing | undefined {
  if (tokens.length === 0) return undefined;
  const codings = tokens.filter((coding) => coding !== '' && coding !== 'identity');
  if (codings.length === 0) return undefined;
  const chunked = codings.at(-1) === 'chunked';
  if (chunked) codings.pop();
  if (codings.includes('chunked')) throw new ProtocolError('"chunked" comes before the end of its Transfer-Encoding');
  return { kind: chunked ? 'chunked' : 'until-close', codings };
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

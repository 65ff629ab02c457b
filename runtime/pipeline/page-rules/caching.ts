// A browser caches a page as the proxy changed it. Its ETag therefore says which rules did, and holds the server's own.
import { findHeader, headerValue, isHeader } from '../../message/head.ts';
import { headerTokens } from '../../message/header-lines.ts';

const MARKED = /^W\/"privet\.(\w+)\.([\w-]*)"$/;

const isCondition = (line: string): boolean => isHeader(line, 'if-none-match') || isHeader(line, 'if-modified-since');

export function withMarkedEtag(headers: readonly string[], version: string): readonly string[] {
  const etag = findHeader(headers, 'etag');
  if (etag === undefined && findHeader(headers, 'last-modified') === undefined) return headers;
  const marked = `ETag: W/"privet.${version}.${Buffer.from(etag ?? '', 'latin1').toString('base64url')}"`;
  return [...headers.filter((line) => !isHeader(line, 'etag')), marked];
}

/** Lets the server answer 304 only if the browser's copy was made under this version of the rules. */
export function withServersConditions(headers: readonly string[], version: string): readonly string[] {
  if (!headers.some(isCondition)) return headers;
  const [, cachedVersion, encoded] = MARKED.exec(findHeader(headers, 'if-none-match') ?? '') ?? [];
  if (cachedVersion !== version) return headers.filter((line) => !isCondition(line));
  const etag = Buffer.from(encoded, 'base64url').toString('latin1');
  const others = headers.filter((line) => !isHeader(line, 'if-none-match'));
  return /^[ -~\x80-\xff]+$/.test(etag) ? [...others, `If-None-Match: ${etag}`] : others;
}

/** Keeps a cache from giving a script the page that was changed for a navigation, or the reverse. */
export function varyingByAccept(headers: readonly string[]): readonly string[] {
  if (headerTokens(headers, 'vary').some((name) => name === 'accept' || name === '*')) return headers;
  const names = [...headers.filter((line) => isHeader(line, 'vary')).map(headerValue), 'Accept'];
  return [...headers.filter((line) => !isHeader(line, 'vary')), `Vary: ${names.join(', ')}`];
}

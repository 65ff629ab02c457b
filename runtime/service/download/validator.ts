import { createHash } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';

/** The ETag or date for a conditional request. */
export interface CacheValidator {
  /** A digest of the URL that gave it, after any redirects. At another URL the same ETag or date means nothing. */
  readonly resource: string;
  readonly etag?: string;
  readonly lastModified?: string;
}

/** A validator may be stored, and a URL may hold a token. */
const resourceOf = (url: URL): string => createHash('sha256').update(url.href).digest('base64url');

/**
 * A file may change again within the second of its last change and keep its date (RFC 9110, 8.8.2.2). So a date that
 * fresh is not relied on, nor is an ETag made from it, as nginx's are.
 */
export function validatorOf(url: URL, headers: IncomingHttpHeaders): CacheValidator | undefined {
  const { etag, date = '', 'last-modified': lastModified } = headers;
  const resource = resourceOf(url);
  const modifiedAt = Date.parse(lastModified ?? '');
  const fresh = Math.abs(Date.parse(date) - modifiedAt) < 1000;
  if (etag) return fresh && etag.includes((modifiedAt / 1000).toString(16)) ? undefined : { resource, etag };
  return lastModified && !fresh ? { resource, lastModified } : undefined;
}

export function conditionalHeaders(
  url: URL,
  validator: CacheValidator | undefined,
): Record<string, string> | undefined {
  if (validator?.resource !== resourceOf(url)) return undefined;
  const { etag, lastModified = '' } = validator;
  if (etag === undefined) return { 'if-modified-since': lastModified };
  // Apache adds the compression to an ETag, and then recognises only the ETag without it.
  return { 'if-none-match': [...new Set([etag, etag.replace(/-(?:gzip|br)"$/, '"')])].join(', ') };
}

/** Where a request goes, as Privoxy reads it: nothing is decoded or normalized. All text is byte strings. */
export interface Target {
  /** The whole URL as sent; `host:port` for a CONNECT. */
  readonly url: string;
  readonly scheme: 'http' | 'https';
  /** `host[:port]` as written, without `user:password@`. */
  readonly authority: string;
  /** As written, but an IPv6 address without its brackets. */
  readonly host: string;
  readonly port: number;
  /** With the query; at least `/`. */
  readonly path: string;
  /** See `isNormal`. It repeats the URL, so that it does not hold for a copy with another one. */
  readonly normalUrl?: string;
}

const NORMAL = /^https?:\/\/[a-z\d_-]+(?:\.[a-z\d_-]+)*\/[!-~]*$/;
export const HTTP_SCHEME = /^https?:\/\//i;
const PORT = /^\d{1,5}$/;

/**
 * Whether the URL is known to be as a browser sends it: printable ASCII, with a path, with scheme and host in lower
 * case, and without a user, a port or an empty label. Nearly all are, and need no further checks.
 */
export const isNormal = (target: Target): boolean => target.normalUrl === target.url;

/** Reads an absolute http or https URL. */
export function parseTarget(url: string): Target | undefined {
  const normal = NORMAL.test(url);
  if (!normal && !HTTP_SCHEME.test(url)) return undefined;
  const secure = url.charCodeAt(4) !== 0x3a;
  const scheme = secure ? 'https' : 'http';
  const from = secure ? 8 : 7;
  const slash = url.indexOf('/', from);
  const authority = slash < 0 ? url.slice(from) : url.slice(from, slash);
  const path = slash < 0 ? '/' : url.slice(slash);
  if (normal) return { url, scheme, authority, host: authority, port: secure ? 443 : 80, path, normalUrl: url };
  return withAuthority(url, scheme, authority, path);
}

/** Reads the `host:port` of a CONNECT, which is matched with the path `/`. */
export function parseTunnelTarget(authority: string): Target | undefined {
  return authority.includes('/') ? undefined : withAuthority(authority, 'https', authority, '/');
}

function withAuthority(url: string, scheme: Target['scheme'], written: string, path: string): Target | undefined {
  const at = written.indexOf('@');
  const authority = at < 0 ? written : written.slice(at + 1);
  let host = authority;
  let colon: number;
  if (authority.charCodeAt(0) === 0x5b) {
    colon = authority.indexOf(']') + 1;
    if (colon === 0 || (colon < authority.length && authority[colon] !== ':')) return undefined;
    host = authority.slice(1, colon - 1);
  } else {
    colon = authority.indexOf(':');
    if (colon >= 0) host = authority.slice(0, colon);
  }
  let port = scheme === 'https' ? 443 : 80;
  if (colon >= 0 && colon < authority.length) {
    const digits = authority.slice(colon + 1);
    port = PORT.test(digits) ? Number(digits) : 0;
    if (port < 1 || port > 65535) return undefined;
  }
  return host === '' ? undefined : { url, scheme, authority, host, port, path, normalUrl: undefined };
}

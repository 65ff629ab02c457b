/** Where a request goes, as Privoxy reads it: nothing is decoded or tidied. All text is byte strings. */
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
}

const SCHEME = /^https?:\/\//i;
const PORT = /^\d{1,5}$/;

/** Reads an absolute http or https URL. */
export function parseTarget(url: string): Target | undefined {
  if (!SCHEME.test(url)) return undefined;
  const secure = url.charCodeAt(4) !== 0x3a;
  const from = secure ? 8 : 7;
  const slash = url.indexOf('/', from);
  const authority = slash < 0 ? url.slice(from) : url.slice(from, slash);
  return withAuthority(url, secure ? 'https' : 'http', authority, slash < 0 ? '/' : url.slice(slash));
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
  return host === '' ? undefined : { url, scheme, authority, host, port, path };
}

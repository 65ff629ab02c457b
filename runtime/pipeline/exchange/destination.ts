import type { Failure } from '../../message/failure.ts';
import { findHeader, type RequestHead } from '../../message/head.ts';
import { parseTarget, parseTunnelTarget, type Target } from '../../message/target.ts';

const OTHER_SCHEME = /^(?:ftp|gopher):\/\//i;
/** A parent proxy would split a host at these, and so reach another one than the rules were asked about. */
const ENDS_A_HOST = /[?#@\\]/;
/** A Host header becomes part of the request line that a parent gets. */
const NOT_IN_AUTHORITY = /[\0- /\x7f]/;

/** Methods come in any letter case. `name` must be in upper case. */
export function isMethod({ method }: RequestHead, name: string): boolean {
  return method.length === name.length && (method === name || method.toUpperCase() === name);
}

/** Where a request goes, or why that cannot be told. */
export function findDestination(head: RequestHead, tunnel: Target | undefined, intercepts: boolean): Target | Failure {
  const target = readDestination(head, tunnel, intercepts);
  return typeof target !== 'string' && ENDS_A_HOST.test(target.host) ? 'bad-request' : target;
}

function readDestination(head: RequestHead, tunnel: Target | undefined, intercepts: boolean): Target | Failure {
  const written = head.target;
  if (isMethod(head, 'CONNECT')) return (tunnel ? undefined : tunnelDestination(written)) ?? 'bad-request';
  if (written[0] === '/' || written === '*') {
    if (!tunnel && !intercepts) return 'not-a-proxy-request';
    const authority = findHeader(head.headers, 'host') || tunnel?.authority;
    return (authority && pathOn(tunnel?.scheme ?? 'http', authority, written)) || 'no-destination';
  }
  const target = parseTarget(written);
  if (!target) return OTHER_SCHEME.test(written) ? 'unsupported-scheme' : 'bad-request';
  return target.scheme === 'https' && !tunnel ? 'bad-request' : target;
}

/** Where a request goes whose first line a filter changed. A bare path stays on the same server. */
export function rewrittenDestination(
  head: RequestHead,
  earlier: Target,
  tunnel: Target | undefined,
): Target | undefined {
  if (head.target[0] === '/' && !isMethod(head, 'CONNECT'))
    return pathOn(earlier.scheme, earlier.authority, head.target);
  const target = findDestination(head, tunnel, false);
  return typeof target === 'string' ? undefined : target;
}

/** Privoxy takes a URL here too. */
function tunnelDestination(written: string): Target | undefined {
  return parseTunnelTarget(parseTarget(written)?.authority ?? written);
}

function pathOn(scheme: Target['scheme'], authority: string, path: string): Target | undefined {
  if (NOT_IN_AUTHORITY.test(authority)) return undefined;
  if (path !== '*') return parseTarget(`${scheme}://${authority}${path}`);
  const server = parseTarget(`${scheme}://${authority}`);
  return server && { ...server, path };
}

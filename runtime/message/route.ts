import { parseConfigInteger } from '../base/c-integer.ts';
import { type Endpoint, HIGHEST_PORT, splitHostAndPort } from '../base/endpoint.ts';

export interface Forwarder extends Endpoint {
  /** From `user:password@`, as byte strings. */
  readonly credentials?: { readonly user: string; readonly password: string };
}

export const SOCKS_VERSIONS = ['4', '4a', '5', '5t'] as const;

export interface SocksServer extends Forwarder {
  readonly version: (typeof SOCKS_VERSIONS)[number];
}

/** How a server is reached. With no part set it is a direct connection. */
export interface Route {
  /** The first hop, through which the parent or the server is reached. */
  readonly socks?: SocksServer;
  /** An HTTP proxy, which is sent the absolute URL. */
  readonly parent?: Forwarder;
  /** Stands in for the server, and is sent the path only. */
  readonly webserver?: Endpoint;
}

interface RouteFault {
  /** Privoxy exits at a `syntax` fault, and answers 503 at an `address` fault. */
  readonly fault: 'syntax' | 'address';
  /** Holds nothing of what was written, since that may be a password. */
  readonly message: string;
}

type RouteResult = { readonly route: Route } | RouteFault;

const PARENT_PORT = 8000;
const SOCKS_PORT = 1080;
const NO_PARENT = '.';

/** Reads the parameter of `+forward-override`. */
export function parseForwardOverride(text: string): RouteResult {
  const [keyword = '', ...fields] = text.split(/[ \t]+/).filter(Boolean);
  return parseRoute(keyword, fields);
}

/** Reads a `forward*` keyword and its addresses. */
export function parseRoute(keyword: string, fields: readonly string[]): RouteResult {
  const name = keyword.toLowerCase();
  const version = SOCKS_VERSIONS.find((candidate) => name === `forward-socks${candidate}`);
  if (version) return parseSocksRoute(version, fields);
  if (name !== 'forward' && name !== 'forward-webserver') {
    return { fault: 'syntax', message: 'it must begin with forward, forward-webserver or forward-socks4, 4a, 5 or 5t' };
  }
  if (fields.length !== 1) return { fault: 'syntax', message: `${name} takes one address, or "." for none` };
  return parseLastHop(name === 'forward' ? 'parent' : 'webserver', fields[0]);
}

function parseSocksRoute(version: SocksServer['version'], fields: readonly string[]): RouteResult {
  if (fields.length !== 2) {
    return { fault: 'syntax', message: `forward-socks${version} takes a SOCKS server, then an HTTP parent or "."` };
  }
  const server = parseForwarder(fields[0], SOCKS_PORT, 'SOCKS server');
  if ('fault' in server) return server;
  const rest = parseLastHop('parent', fields[1]);
  return 'fault' in rest ? rest : { route: { socks: { ...server, version }, ...rest.route } };
}

function parseLastHop(role: 'parent' | 'webserver', text: string): RouteResult {
  if (text === NO_PARENT) return { route: {} };
  const forwarder = parseForwarder(text, PARENT_PORT, role);
  return 'fault' in forwarder ? forwarder : { route: { [role]: forwarder } };
}

function parseForwarder(text: string, defaultPort: number, role: string): Forwarder | RouteFault {
  const at = text.lastIndexOf('@');
  const address = splitHostAndPort(text.slice(at + 1));
  if (!address || !/[^.]/.test(address.host)) {
    return { fault: 'address', message: `the ${role} must be HOST or HOST:PORT, with an IPv6 address in brackets` };
  }
  const port = address.port === undefined ? defaultPort : (parseConfigInteger(address.port) ?? 0);
  if (port < 1 || port > HIGHEST_PORT) {
    return { fault: 'address', message: `the port of the ${role} must be a number from 1 to ${HIGHEST_PORT}` };
  }
  if (at < 0) return { host: address.host, port };
  const [user, ...password] = text.slice(0, at).split(':');
  return { host: address.host, port, credentials: { user, password: password.join(':') } };
}

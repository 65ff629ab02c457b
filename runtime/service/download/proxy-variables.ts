import { BlockList, isIP } from 'node:net';
import { unescape as percentDecode } from 'node:querystring';
import { toByteString } from '../../base/byte-string.ts';
import { type Endpoint, isEveryInterface, isLoopback, splitHostAndPort } from '../../base/endpoint.ts';
import type { SocksServer } from '../../message/route.ts';
import { type DownloadRoute, endpointOf } from './connect.ts';

const SOCKS_SCHEMES = new Map<string, SocksServer['version']>([
  ['socks4:', '4'],
  ['socks4a:', '4a'],
  ['socks:', '5'],
  ['socks5:', '5'],
  ['socks5h:', '5'],
]);
const SOCKS_PORT = 1080;

/**
 * The route that `https_proxy`, `http_proxy`, `all_proxy` and `no_proxy` give for a URL. A variable that names one of
 * `ownAddresses` is passed over: a proxy cannot fetch through itself the rules that it needs in order to start.
 */
export function routeFromVariables(
  url: URL,
  env: NodeJS.ProcessEnv,
  ownAddresses: readonly Endpoint[] = [],
): DownloadRoute {
  const firstSet = (...names: string[]) =>
    names.flatMap((name) => [name, name.toUpperCase()]).find((name) => env[name]);
  const name = firstSet(`${url.protocol.slice(0, -1)}_proxy`, 'all_proxy');
  const exempt = env[firstSet('no_proxy') ?? '']?.toLowerCase().split(/[\s,]+/) ?? [];
  if (name === undefined || exempt.some((entry) => covers(entry, endpointOf(url)))) return {};
  const route = parseProxyUrl(env[name] ?? '');
  // The value may hold a password, so it is not shown.
  if (route === undefined) throw new Error(`${name} is no http, https or socks URL`);
  return ownAddresses.some((own) => route.parent && reaches(route.parent, own)) ? {} : route;
}

function parseProxyUrl(text: string): DownloadRoute | undefined {
  const written = text.includes('://') ? text : `http://${text}`;
  const url = URL.canParse(written) ? new URL(written) : undefined;
  if (!url?.hostname) return undefined;
  const [user, password] = [url.username, url.password].map((part) => toByteString(percentDecode(part)));
  const server = { ...endpointOf(url), ...(user !== '' && { credentials: { user, password } }) };
  const version = SOCKS_SCHEMES.get(url.protocol);
  if (version) return { socks: { ...server, port: Number(url.port || SOCKS_PORT), version } };
  return /^https?:$/.test(url.protocol) ? { parent: server, secureParent: url.protocol === 'https:' } : undefined;
}

/** An entry of `no_proxy` is `*`, a domain with its subdomains, an address or a CIDR range, and may have a port. */
function covers(entry: string, { host, port }: Endpoint): boolean {
  if (entry === '*') return true;
  const [, address, bits] = /^([^/]*)(?:\/(\d{1,3}))?$/.exec(entry) ?? [];
  if (address !== undefined && isIP(address) !== 0) {
    const [family, length] = isIP(address) === 4 ? (['ipv4', 32] as const) : (['ipv6', 128] as const);
    const range = new BlockList();
    range.addSubnet(address, Math.min(Number(bits ?? length), length), family);
    return isIP(host) === isIP(address) && range.check(host, family);
  }
  const named = splitHostAndPort(entry.replace(/^\*?\./, ''));
  if (!named?.host || (named.port !== undefined && Number(named.port) !== port)) return false;
  const bare = (name: string): string => name.replace(/\.$/, '');
  return `.${bare(host)}`.endsWith(`.${bare(named.host)}`);
}

function reaches(proxy: Endpoint, listener: Endpoint): boolean {
  const takesLoopback = isLoopback(listener.host) || isEveryInterface(listener.host);
  return proxy.port === listener.port && (proxy.host === listener.host || (takesLoopback && isLoopback(proxy.host)));
}

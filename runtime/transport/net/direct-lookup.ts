import { promises as fs } from 'node:fs';
import { isIP } from 'node:net';
import { decodeTextFile } from '../../base/text-file.ts';

/** 0 means both. */
export type AddressFamily = 0 | 4 | 6;

/** Where `lookUpDirectly` gets its answers. */
export interface ResolverSources {
  readonly hostsFile: string;
  readonly resolvConf: string;
  /** Replaces the system's name servers. */
  readonly servers?: readonly string[];
}

const SYSTEM_SOURCES: ResolverSources = {
  hostsFile: process.platform === 'win32' ? `${process.env.SystemRoot}\\System32\\drivers\\etc\\hosts` : '/etc/hosts',
  resolvConf: '/etc/resolv.conf',
};
const QUERY_OPTIONS = { timeout: 3000, tries: 2 };
/** Once one family has answered, the other gets this long. Some name servers drop AAAA queries. */
const OTHER_FAMILY_MS = 50;
const NO_SUCH_NAME = /^(?:ENOTFOUND|ENODATA|EBADNAME)$/;

const readLines = async (file: string): Promise<string[]> =>
  (await fs.readFile(file).then(decodeTextFile, () => '')).toLowerCase().split(/[\r\n]+/);
const fieldsOf = (line: string): string[] => line.split('#')[0].trim().split(/\s+/);

/**
 * Looks a name up in the hosts file and then in DNS, without `getaddrinfo` and so without a thread. The result is empty
 * if neither knows the name. It rejects if the name servers fail.
 */
export async function lookUpDirectly(host: string, family: AddressFamily, sources = SYSTEM_SOURCES): Promise<string[]> {
  const name = host.toLowerCase();
  const listed = (await readLines(sources.hostsFile))
    .filter((line) => line.includes(name))
    .map(fieldsOf)
    .filter(([address, ...names]) => names.includes(name) && (family ? isIP(address) === family : isIP(address) > 0));
  if (listed.length > 0) return listed.map(([address]) => address);
  for (const candidate of withSearchDomains(name, await readLines(sources.resolvConf))) {
    const addresses = await queryDns(candidate, family, sources.servers);
    if (addresses.length > 0) return addresses;
  }
  return [];
}

/** The names to try, in the order of resolv.conf(5). */
function withSearchDomains(name: string, resolvConf: readonly string[]): string[] {
  if (name.endsWith('.')) return [name];
  const lines = resolvConf.map(fieldsOf);
  const [, ...domains] = lines.findLast(([keyword]) => keyword === 'search' || keyword === 'domain') ?? [];
  const ndots = lines.flatMap((fields) => (fields[0] === 'options' ? fields : [])).findLast((o) => /^ndots:/.test(o));
  const qualified = domains.filter((domain) => domain !== '.').map((domain) => `${name}.${domain}`);
  return name.split('.').length > Number(ndots?.slice(6) ?? 1) ? [name, ...qualified] : [...qualified, name];
}

async function queryDns(name: string, family: AddressFamily, servers?: readonly string[]): Promise<string[]> {
  const resolver = new (process.getBuiltinModule('node:dns').promises.Resolver)(QUERY_OPTIONS);
  if (servers) resolver.setServers(servers);
  const queries = [family !== 6 && resolver.resolve4(name), family !== 4 && resolver.resolve6(name)];
  let timer: NodeJS.Timeout | undefined;
  const results = await Promise.allSettled(
    queries.map(async (query) => {
      const addresses = (await query) || [];
      if (addresses.length > 0) timer ??= setTimeout(() => resolver.cancel(), OTHER_FAMILY_MS);
      return addresses;
    }),
  );
  clearTimeout(timer);
  const addresses = results.flatMap((result) => (result.status === 'fulfilled' ? result.value : []));
  for (const result of addresses.length === 0 ? results : []) {
    if (result.status === 'rejected' && !NO_SUCH_NAME.test(result.reason.code)) throw result.reason;
  }
  return addresses;
}

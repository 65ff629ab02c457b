import { isIP, type LookupFunction } from 'node:net';

const MAPPED_IPV4 = /^::ffff:(?=\d+\.)/i;

/** An IPv4 address as such, where a dual-stack socket reports it as `::ffff:a.b.c.d`. */
export function unmapped(address: string): string {
  return address.replace(MAPPED_IPV4, '');
}

/** The addresses of a name, in the resolver's order. An IP address is not looked up. */
export function resolveHost(host: string, lookup: LookupFunction | undefined, family: 0 | 4 = 0): Promise<string[]> {
  if (isIP(host) !== 0) return Promise.resolve([host]);
  const lookUp: LookupFunction = lookup ?? process.getBuiltinModule('node:dns').lookup;
  return new Promise((resolve, reject) => {
    lookUp(host, { all: true, family }, (error, found) => {
      if (error) reject(error);
      else if (found.length === 0) reject(new Error('it has no address'));
      else resolve(typeof found === 'string' ? [found] : found.map(({ address }) => address));
    });
  });
}

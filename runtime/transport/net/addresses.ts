import { isIP, type LookupFunction, type Socket } from 'node:net';
import type { Endpoint } from '../../base/endpoint.ts';
import { systemLookup } from './system-lookup.ts';

const MAPPED_IPV4 = /^::ffff:(?=\d+\.)/i;
const PLAIN_NAME = /^[!-~]{1,255}$/;

type LookUps = Map<string, Promise<readonly string[]>>;
const inProgress = new WeakMap<LookupFunction, LookUps>();

/** An IPv4 address as such, where a dual-stack socket reports it as `::ffff:a.b.c.d`. */
export function unmapped(address: string): string {
  return address[0] === ':' ? address.replace(MAPPED_IPV4, '') : address;
}

/** The host is empty once the other side has reset the connection. */
export function peerOf({ remoteAddress = '', remotePort = 0 }: Socket): Endpoint {
  return { host: unmapped(remoteAddress), port: remotePort };
}

/** Node turns other bytes into letters, or drops them, and would reach another host than the rules were asked about. */
export function checkHostName(host: string): void {
  if (!PLAIN_NAME.test(host)) throw new Error('the host name is too long, or not ASCII');
}

/** The addresses of a name, in the resolver's order. An IP address is not looked up. */
export async function resolveHost(host: string, lookup: LookupFunction | undefined, family: 0 | 4 = 0) {
  checkHostName(host);
  return isIP(host) === 0 ? sharedLookUp(lookup ?? systemLookup, host, family) : [host];
}

/** Concurrent requests share a look-up, so that a name whose servers are silent holds only one thread. */
function sharedLookUp(lookup: LookupFunction, host: string, family: 0 | 4): Promise<readonly string[]> {
  const pending: LookUps = inProgress.get(lookup) ?? new Map();
  const key = `${family} ${host}`;
  const addresses = pending.get(key) ?? lookUp(lookup, host, family).finally(() => pending.delete(key));
  inProgress.set(lookup, pending.set(key, addresses));
  return addresses;
}

function lookUp(lookup: LookupFunction, host: string, family: 0 | 4): Promise<readonly string[]> {
  return new Promise((resolve, reject) => {
    lookup(host, { all: true, family }, (error, found) => {
      if (error) reject(error);
      else if (found.length === 0) reject(new Error('it has no address'));
      else resolve(typeof found === 'string' ? [found] : found.map(({ address }) => address));
    });
  });
}

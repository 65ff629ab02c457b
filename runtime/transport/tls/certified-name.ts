import { isIP } from 'node:net';

/** A host as a client compares it with a certificate: in lower case, without a final dot, and an address in one form. */
export function certifiedName(host: string): string {
  const name = host.toLowerCase().replace(/\.$|%.*/, '');
  const url = name.includes(':') ? `http://[${name}]` : `http://${name}`;
  // `127.1` and `0x7f000001` are addresses too.
  const address = /[:\d]|0x/.test(name) && URL.canParse(url) ? new URL(url).hostname.replace(/[[\]]/g, '') : '';
  return isIP(address) === 0 ? name : address;
}

/** The 4 or 16 bytes of an address that `certifiedName` has given. */
export function addressBytes(address: string): Buffer {
  if (!address.includes(':')) return Buffer.from(address.split('.').map(Number));
  const [before, after] = address.split('::').map((half) => half.split(':').filter(Boolean));
  const groups = after ? [...before, ...Array(8 - before.length - after.length).fill('0'), ...after] : before;
  return Buffer.from(groups.map((group) => group.padStart(4, '0')).join(''), 'hex');
}

import { BlockList, isIP } from 'node:net';

export interface Subnet {
  readonly address: string;
  /** The length of the prefix. Without it, the subnet is the one address. */
  readonly bits?: number;
}

const familyOf = (address: string) => (address.includes(':') ? 'ipv6' : 'ipv4');
const widthOf = (address: string): number => (address.includes(':') ? 128 : 32);

/** Reads `ADDRESS[/BITS]`. An IPv6 address may stand in brackets. */
export function parseSubnet(text: string): Subnet | undefined {
  const [, bracketed, bare, digits] = /^(?:\[([\w.]*:[\w:.]+)\]|([\w:.]+))(?:\/(\d{1,3}))?$/.exec(text) ?? [];
  const address = bracketed ?? bare ?? '';
  const bits = Number(digits ?? widthOf(address));
  return isIP(address) !== 0 && bits <= widthOf(address) ? { address, bits } : undefined;
}

export function subnetsOf(subnets: readonly Subnet[]): BlockList {
  const list = new BlockList();
  for (const { address, bits } of subnets) {
    const width = widthOf(address);
    list.addSubnet(address, Math.max(0, Math.min(bits ?? width, width)), familyOf(address));
  }
  return list;
}

/** An IPv4 address and its mapped IPv6 form count as the same. */
export function inSubnets(subnets: BlockList, address: string): boolean {
  return subnets.check(address, familyOf(address));
}

import { BlockList, isIP, type LookupFunction } from 'node:net';
import type { Endpoint } from '../../base/endpoint.ts';
import { causeOf } from '../../base/error-cause.ts';
import type { Logger } from '../../base/logger.ts';
import type { AccessRule, AddressRange } from '../../engine/settings/settings.ts';
import { resolveHost } from '../../transport/net/addresses.ts';

type RangeTest = (endpoint: Endpoint) => boolean;

interface Rule {
  readonly permit: boolean;
  readonly source: RangeTest;
  readonly destination: RangeTest | undefined;
}

const familyOf = (address: string) => (address.includes(':') ? 'ipv6' : 'ipv4');

/** `permit-access` and `deny-access`. With no rules all is allowed; else the last match decides, and none denies. */
export class AccessRules {
  /** Settles when the names in the rules have been looked up. Ask nothing while it is set. */
  pending: Promise<void> | undefined;
  private readonly rules: readonly Rule[];
  private readonly addresses = new Map<string, readonly string[]>();

  constructor(written: readonly AccessRule[], log: Logger, lookup?: LookupFunction) {
    this.rules = written.map(({ permit, source, destination }) => ({
      permit,
      source: this.testFor(source, permit),
      destination: destination && this.testFor(destination, permit),
    }));
    const hosts = written.flatMap(({ source, destination }) => (destination ? [source, destination] : [source]));
    const names = new Set(hosts.map(({ host }) => host).filter((host) => isIP(host) === 0));
    if (names.size === 0) return;
    this.pending = Promise.all([...names].map((name) => this.lookUp(name, log, lookup))).then(() => {
      this.pending = undefined;
    });
  }

  /** As in Privoxy, a rule that names a destination counts here too. */
  admits(client: Endpoint): boolean {
    return this.rules.length === 0 || (this.rules.findLast((rule) => rule.source(client))?.permit ?? false);
  }

  /** `server` is the IP address that is dialled, which for a forwarded request is the forwarder's. */
  allows(client: Endpoint, server: Endpoint): boolean {
    if (this.rules.length === 0) return true;
    return this.rules.findLast((rule) => rule.source(client) && (rule.destination?.(server) ?? true))?.permit ?? false;
  }

  private async lookUp(name: string, log: Logger, lookup: LookupFunction | undefined): Promise<void> {
    try {
      this.addresses.set(name, await resolveHost(name, lookup));
    } catch (error) {
      log.alert(`Cannot look up ${name} (${causeOf(error)}): a rule with it permits nobody, or denies everybody`);
    }
  }

  private testFor({ host, bits, port }: AddressRange, permit: boolean): RangeTest {
    let subnets: BlockList | undefined;
    return (endpoint) => {
      if (port && port !== endpoint.port) return false;
      const addresses = isIP(host) === 0 ? this.addresses.get(host) : [host];
      if (addresses === undefined) return !permit;
      subnets ??= subnetsOf(addresses, bits);
      return subnets.check(endpoint.host, familyOf(endpoint.host));
    };
  }
}

/** A `BlockList` takes an IPv4 address and its mapped IPv6 form for the same. */
function subnetsOf(addresses: readonly string[], bits: number | undefined): BlockList {
  const subnets = new BlockList();
  for (const address of addresses) {
    const family = familyOf(address);
    const width = family === 'ipv6' ? 128 : 32;
    subnets.addSubnet(address, Math.max(0, Math.min(bits ?? width, width)), family);
  }
  return subnets;
}

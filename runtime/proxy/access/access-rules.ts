import { type BlockList, isIP, type LookupFunction } from 'node:net';
import type { Endpoint } from '../../base/endpoint.ts';
import { causeOf } from '../../base/error-cause.ts';
import type { Logger } from '../../base/logger.ts';
import type { AccessRule, AddressRange } from '../../engine/settings/settings.ts';
import { resolveHost } from '../../transport/net/addresses.ts';
import { inSubnets, subnetsOf } from '../../transport/net/subnets.ts';

/** The wait before a failed look-up is repeated doubles from the first to the second. */
const RETRY_MS = { first: 500, longest: 4000 };

type RangeTest = (endpoint: Endpoint) => boolean;

interface Rule {
  readonly permit: boolean;
  readonly source: RangeTest;
  readonly destination: RangeTest | undefined;
}

/** `permit-access` and `deny-access`. With no rules all is allowed; else the last match decides, and none denies. */
export class AccessRules {
  /** Settles after the first look-up of each name that is new. Do not query the rules while it is set. */
  pending: Promise<void> | undefined;
  private readonly rules: readonly Rule[];
  /** A name whose look-up has failed so far has `undefined`. */
  private readonly addresses = new Map<string, readonly string[] | undefined>();
  private closed = false;

  /** Addresses are carried over from the `replaced` rules, so that a reload neither waits for DNS nor fails with it. */
  constructor(
    written: readonly AccessRule[],
    private readonly log: Logger,
    private readonly lookup?: LookupFunction,
    replaced?: AccessRules,
  ) {
    this.rules = written.map(({ permit, source, destination }) => ({
      permit,
      source: this.testFor(source, permit),
      destination: destination && this.testFor(destination, permit),
    }));
    replaced?.close();
    const ranges = written.flatMap(({ source, destination }) => (destination ? [source, destination] : [source]));
    const firstLookUps: Promise<void>[] = [];
    for (const name of new Set(ranges.map(({ host }) => host).filter((host) => isIP(host) === 0))) {
      const lookUp = this.lookUp(name, RETRY_MS.first);
      if (replaced?.addresses.has(name)) this.addresses.set(name, replaced.addresses.get(name));
      else firstLookUps.push(lookUp);
    }
    if (firstLookUps.length === 0) return;
    this.pending = Promise.all(firstLookUps).then(() => {
      this.pending = undefined;
    });
  }

  /** Whether a client may connect at all. As in Privoxy 4.2, a denial of one destination does not count here. */
  admits(client: Endpoint): boolean {
    if (this.rules.length === 0) return true;
    return this.rules.findLast((rule) => (rule.permit || !rule.destination) && rule.source(client))?.permit ?? false;
  }

  /** `server` is the IP address that is dialled, which for a forwarded request is the forwarder's. */
  allows(client: Endpoint, server: Endpoint): boolean {
    if (this.rules.length === 0) return true;
    return this.rules.findLast((rule) => rule.source(client) && (rule.destination?.(server) ?? true))?.permit ?? false;
  }

  /** Stops repeating failed look-ups. */
  close(): void {
    this.closed = true;
  }

  private async lookUp(name: string, retryMs: number): Promise<void> {
    const isRetry = retryMs > RETRY_MS.first;
    try {
      this.addresses.set(name, await resolveHost(name, this.lookup));
      if (isRetry) this.log.notice(`Looked up ${name}, so the access rules with it apply now`);
    } catch (error) {
      const known = this.addresses.get(name);
      this.addresses.set(name, known);
      const effect = known ? 'its last addresses stay' : 'a rule with it permits nobody, or denies everybody';
      if (!isRetry) this.log.alert(`Cannot look up ${name} (${causeOf(error)}). Until a retry succeeds, ${effect}`);
      setTimeout(() => this.closed || this.lookUp(name, Math.min(2 * retryMs, RETRY_MS.longest)), retryMs).unref();
    }
  }

  private testFor({ host, bits, port }: AddressRange, permit: boolean): RangeTest {
    const literal = isIP(host) === 0 ? undefined : [host];
    let cached: { addresses: readonly string[]; subnets: BlockList } | undefined;
    return (endpoint) => {
      if (port && port !== endpoint.port) return false;
      const addresses = literal ?? this.addresses.get(host);
      if (addresses === undefined) return !permit;
      if (cached?.addresses !== addresses) {
        cached = { addresses, subnets: subnetsOf(addresses.map((address) => ({ address, bits }))) };
      }
      return inSubnets(cached.subnets, endpoint.host);
    };
  }
}

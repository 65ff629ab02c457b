import type { PublicSuffixes } from './public-suffixes.ts';

/** Longer names do not exist, and would only make work. */
export const MAX_HOST_LENGTH = 253;

/** A host name, with the domains that it lies in worked out once for all the rules that ask. */
export class HostDomains {
  /** Longest first. */
  readonly domains: readonly string[];
  private readonly host: string;
  private readonly suffixes: PublicSuffixes;
  private cachedEntities: readonly string[] | undefined;

  constructor(host: string, suffixes: PublicSuffixes) {
    this.host = host.slice(-MAX_HOST_LENGTH);
    this.suffixes = suffixes;
    this.domains = domainsOf(this.host);
  }

  /** The same with `*` for the public suffix, as in `domain=example.*`. */
  get entities(): readonly string[] {
    if (this.cachedEntities === undefined) {
      const { host } = this;
      const site = this.suffixes.siteOf(host);
      const entity = `${host.slice(0, host.length - site.length + site.indexOf('.'))}.*`;
      this.cachedEntities = domainsOf(entity).slice(0, -1);
    }
    return this.cachedEntities;
  }
}

function domainsOf(host: string): string[] {
  const domains = [host];
  for (let dot = host.indexOf('.'); dot >= 0; dot = host.indexOf('.', dot + 1)) domains.push(host.slice(dot + 1));
  return domains;
}

/** The entries of an option such as `domain=`. */
export class DomainSet {
  private readonly entries: ReadonlySet<string>;
  private readonly hasEntities: boolean;

  constructor(entries: readonly string[]) {
    this.entries = new Set(entries);
    this.hasEntities = entries.some((entry) => entry.endsWith('.*'));
  }

  /** The length of the longest entry that the host lies in, or 0. */
  longestMatch(host: HostDomains): number {
    const longest = this.firstAmong(host.domains);
    return this.hasEntities ? Math.max(longest, this.firstAmong(host.entities)) : longest;
  }

  private firstAmong(domains: readonly string[]): number {
    for (const domain of domains) if (this.entries.has(domain)) return domain.length;
    return 0;
  }
}

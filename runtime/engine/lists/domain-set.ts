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

/** `a.b.c`, `b.c` and `c`. */
export function domainsOf(host: string): string[] {
  const domains = [host];
  for (let dot = host.indexOf('.'); dot >= 0; dot = host.indexOf('.', dot + 1)) domains.push(host.slice(dot + 1));
  return domains;
}

/** Up to this many entries are compared one by one, which is quicker than hashing each of a host's domains. */
const MAX_COMPARED_ENTRIES = 16;

/** The entries of an option such as `domain=`. */
export class DomainSet {
  private readonly entries: readonly string[];
  private index: ReadonlySet<string> | undefined;
  private hasEntities: boolean | undefined;

  constructor(entries: readonly string[]) {
    this.entries = entries;
  }

  /** The length of the longest entry that the host lies in, or 0. */
  longestMatch(host: HostDomains): number {
    const longest = this.firstAmong(host.domains);
    this.hasEntities ??= this.entries.some((entry) => entry.endsWith('.*'));
    return this.hasEntities ? Math.max(longest, this.firstAmong(host.entities)) : longest;
  }

  private firstAmong(domains: readonly string[]): number {
    for (const domain of domains) if (this.has(domain)) return domain.length;
    return 0;
  }

  private has(domain: string): boolean {
    if (this.entries.length <= MAX_COMPARED_ENTRIES) return this.entries.includes(domain);
    this.index ??= new Set(this.entries);
    return this.index.has(domain);
  }
}

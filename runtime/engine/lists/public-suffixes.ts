/**
 * The Public Suffix List, from the bundle: its entries in ascending order, each between two line feeds. It is searched
 * in place, so it costs nothing to load.
 */
export class PublicSuffixes {
  private readonly entries: Uint8Array;
  /** The requests of one page ask about that page again and again. */
  private readonly sites = new Map<string, string>();

  constructor(entries: Uint8Array = new Uint8Array()) {
    this.entries = entries;
  }

  /** The part of a host that its owner registered: `example.co.uk` for `www.example.co.uk`. */
  siteOf(host: string): string {
    let site = this.sites.get(host);
    if (site === undefined) {
      if (this.sites.size === MAX_CACHED_SITES) this.sites.clear();
      // A slice of the request's head would keep all of that head in memory.
      const own = host.split('').join('');
      site = this.findSite(own);
      this.sites.set(own, site);
    }
    return site;
  }

  private findSite(host: string): string {
    if (/:|^[\d.]+$/.test(host)) return host;
    const labels = host.split('.');
    for (let at = 0; at < labels.length - 1; at++) {
      const name = labels.slice(at).join('.');
      if (this.has(`!${name}`)) return name;
      if (this.has(name) || this.has(`*${name.slice(labels[at].length)}`)) {
        return labels.slice(Math.max(at - 1, 0)).join('.');
      }
    }
    return labels.slice(-2).join('.');
  }

  areSameSite(a: string, b: string): boolean {
    if (a === b) return true;
    // A site has at least two labels, so most pairs need no search.
    const lastTwo = a.slice(a.lastIndexOf('.', a.lastIndexOf('.') - 1) + 1);
    return b.endsWith(lastTwo) && this.siteOf(a) === this.siteOf(b);
  }

  private has(entry: string): boolean {
    const bytes = this.entries;
    for (let low = 1, high = bytes.length; low < high; ) {
      let start = (low + high) >>> 1;
      while (start > low && bytes[start - 1] !== LINE_FEED) start--;
      let same = 0;
      while (same < entry.length && bytes[start + same] === entry.charCodeAt(same)) same++;
      const wanted = same < entry.length ? entry.charCodeAt(same) : LINE_FEED;
      if (bytes[start + same] === wanted) return true;
      if (bytes[start + same] > wanted) high = start;
      else low = bytes.indexOf(LINE_FEED, start) + 1 || high;
    }
    return false;
  }
}

const LINE_FEED = 0x0a;
const MAX_CACHED_SITES = 1000;

import type { Http2ServerSession } from '../http2/server-session.ts';

const MAX_SITES = 256;

/**
 * What is known of a site's protocol: its HTTP/2 connection; a handshake under way, which other requests wait for; that
 * it has chosen HTTP/1.1; or that it must not be offered HTTP/2.
 */
type Site = Http2ServerSession | Promise<void> | 'http1-chosen' | 'http1-required';

/** The sites that have been dialled with TLS, by their pool key. When it is full, the least recently used goes. */
export class SiteTable {
  private readonly sites = new Map<string, Site>();
  private clearings = 0;

  get(key: string): Site | undefined {
    const site = this.sites.get(key);
    if (site === undefined) return undefined;
    this.sites.delete(key);
    if (isSession(site) && !site.usable) return undefined;
    this.sites.set(key, site);
    return site;
  }

  set(key: string, site: Site | undefined): void {
    this.drop(key);
    if (site !== undefined) this.sites.set(key, site);
    const [leastRecent] = this.sites.keys();
    if (this.sites.size > MAX_SITES) this.drop(leastRecent);
  }

  /** Other requests get the connection once its server has stated a limit on streams, beyond which it would refuse. */
  async add(key: string, session: Http2ServerSession): Promise<void> {
    const { clearings } = this;
    await session.ready;
    if (clearings !== this.clearings || this.get(key) === 'http1-required') session.close();
    else this.set(key, session);
  }

  clear(): void {
    this.clearings++;
    for (const key of this.sites.keys()) this.drop(key);
  }

  private drop(key: string): void {
    const site = this.sites.get(key);
    this.sites.delete(key);
    if (isSession(site)) site.close();
  }
}

export function isSession(site: Site | undefined): site is Http2ServerSession {
  return typeof site === 'object' && !(site instanceof Promise);
}

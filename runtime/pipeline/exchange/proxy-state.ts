import type { Endpoint } from '../../base/endpoint.ts';
import { type Counts, Statistics } from './statistics.ts';

/** The most hosts learnt from trusted referrers. Past it, the oldest is forgotten. */
export const MAX_LEARNT_TRUST = 10_000;
/** The most clients that hold client tags. Past it, the one changed longest ago loses its tags. */
export const MAX_TAGGED_CLIENTS = 10_000;
/** How long the counts of one worker may take to reach the others. */
const PUBLISH_DELAY_MS = 500;

/** A change of state, as plain data that can go to another process. Applying one twice does no harm. */
export type StateChange =
  | { readonly kind: 'toggle'; readonly enabled: boolean }
  /** `until` is in milliseconds since 1970. A tag without it is permanent. */
  | { readonly kind: 'tag-on'; readonly client: string; readonly tag: string; readonly until?: number }
  | { readonly kind: 'tag-off'; readonly client: string; readonly tag: string }
  /** `site` is `host[:port]`, or that and `/~user/`. Both fields are byte strings without control characters. */
  | { readonly kind: 'trust'; readonly site: string; readonly referrer: string }
  | { readonly kind: 'counts'; readonly process: string; readonly counts: Counts }
  /** The latest update check has ended, with this error or without one. */
  | { readonly kind: 'reload'; readonly error: string | undefined }
  | { readonly kind: 'console'; readonly address: Endpoint };

export interface ActiveTag {
  readonly tag: string;
  readonly until: number | undefined;
}

/** All that a proxy remembers beyond its ruleset. It outlives a reload. */
export class ProxyState {
  /** Undefined until someone uses the toggle page. Until then the config's `toggle` counts. */
  enabled: boolean | undefined;
  /** Why the latest reload failed, if it did. */
  reloadError: string | undefined;
  /** Where `privet run` serves the console. */
  consoleAddress: Endpoint | undefined;
  readonly statistics = new Statistics(() => this.publishCountsSoon());
  private readonly clientTags = new Map<string, ActiveTag[]>();
  private readonly trustedSites = new Map<string, string>();
  private readonly listeners: ((change: StateChange) => void)[] = [];
  /** Process ids are reused, so they cannot tell a worker from one that has ended. */
  private readonly processName = Math.random().toString(36).slice(2);
  private publishing = false;

  tagsOf(client: string, now: number): ActiveTag[] {
    return this.clientTags.get(client)?.filter(({ until }) => until === undefined || until > now) ?? [];
  }

  trusts(site: string): boolean {
    return this.trustedSites.has(site);
  }

  /** Listens for each change that this process makes. */
  onChange(listener: (change: StateChange) => void): void {
    this.listeners.push(listener);
  }

  /** Makes a change, and notifies the listeners. */
  change(change: StateChange): void {
    // A substring of a request would keep all of its line in memory.
    this.apply(structuredClone(change));
    for (const listener of this.listeners) listener(change);
  }

  /** Applies a change that another process made, without notifying the listeners. */
  apply(change: StateChange): void {
    if (change.kind === 'toggle') {
      this.enabled = change.enabled;
    } else if (change.kind === 'reload') {
      this.reloadError = change.error;
    } else if (change.kind === 'console') {
      this.consoleAddress = change.address;
    } else if (change.kind === 'counts') {
      if (change.process !== this.processName) this.statistics.others.set(change.process, change.counts);
    } else if (change.kind === 'trust') {
      setNewest(this.trustedSites, change.site, change.referrer, MAX_LEARNT_TRUST);
    } else {
      const tags = this.clientTags.get(change.client)?.filter(({ tag }) => tag !== change.tag) ?? [];
      if (change.kind === 'tag-on') tags.push({ tag: change.tag, until: change.until });
      if (tags.length > 0) setNewest(this.clientTags, change.client, tags, MAX_TAGGED_CLIENTS);
      else this.clientTags.delete(change.client);
    }
  }

  /** The changes that bring a new process up to date. */
  snapshot(): StateChange[] {
    const changes: StateChange[] = this.enabled === undefined ? [] : [{ kind: 'toggle', enabled: this.enabled }];
    if (this.reloadError !== undefined) changes.push({ kind: 'reload', error: this.reloadError });
    if (this.consoleAddress) changes.push({ kind: 'console', address: this.consoleAddress });
    for (const [process, counts] of this.statistics.others) changes.push({ kind: 'counts', process, counts });
    for (const [client, tags] of this.clientTags) {
      for (const tag of tags) changes.push({ kind: 'tag-on', client, ...tag });
    }
    for (const [site, referrer] of this.trustedSites) changes.push({ kind: 'trust', site, referrer });
    return changes;
  }

  private publishCountsSoon(): void {
    if (this.publishing || this.listeners.length === 0) return;
    this.publishing = true;
    setTimeout(() => {
      this.publishing = false;
      this.change({ kind: 'counts', process: this.processName, counts: this.statistics.own() });
    }, PUBLISH_DELAY_MS).unref();
  }
}

/** Sets an entry of a map that is kept in order of use, and evicts the oldest beyond `limit`. */
function setNewest<Value>(map: Map<string, Value>, key: string, value: Value, limit: number): void {
  map.delete(key);
  map.set(key, value);
  for (const oldest of map.keys()) {
    if (map.size <= limit) break;
    map.delete(oldest);
  }
}

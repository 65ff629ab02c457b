/** The most hosts learnt from trusted referrers. Past it, the oldest is forgotten. */
export const MAX_LEARNT_TRUST = 10_000;
/** The most client addresses that hold client tags. Past it, the one changed longest ago loses its tags. */
export const MAX_TAGGED_CLIENTS = 10_000;

/** A change of state, as plain data that can go to another process. Applying one twice does no harm. */
export type StateChange =
  | { readonly kind: 'toggle'; readonly enabled: boolean }
  /** `until` is in milliseconds since 1970. A tag without it is permanent. */
  | { readonly kind: 'tag-on'; readonly client: string; readonly tag: string; readonly until?: number }
  | { readonly kind: 'tag-off'; readonly client: string; readonly tag: string }
  /** `site` is `host[:port]`, or that and `/~user/`. Both fields are byte strings without control characters. */
  | { readonly kind: 'trust'; readonly site: string; readonly referrer: string };

export interface ActiveTag {
  readonly tag: string;
  readonly until: number | undefined;
}

/** All that a proxy remembers beyond its ruleset. It outlives a swap of rules. */
export class ProxyState {
  #enabled: boolean | undefined;
  readonly #clientTags = new Map<string, ActiveTag[]>();
  readonly #trustedSites = new Map<string, string>();
  readonly #listeners: ((change: StateChange) => void)[] = [];

  /** Undefined until someone uses the toggle page. Until then the config's `toggle` counts. */
  get enabled(): boolean | undefined {
    return this.#enabled;
  }

  tagsOf(client: string, now: number): ActiveTag[] {
    return this.#clientTags.get(client)?.filter(({ until }) => until === undefined || until > now) ?? [];
  }

  trusts(site: string): boolean {
    return this.#trustedSites.has(site);
  }

  /** Hears of each change that a request to this process makes. */
  onChange(listener: (change: StateChange) => void): void {
    this.#listeners.push(listener);
  }

  /** Makes a change, and tells the listeners. */
  change(change: StateChange): void {
    // A string that was cut from a request would keep all of its line in memory.
    this.apply(structuredClone(change));
    for (const listener of this.#listeners) listener(change);
  }

  /** Takes over a change that another process made, and tells no one. */
  apply(change: StateChange): void {
    if (change.kind === 'toggle') {
      this.#enabled = change.enabled;
    } else if (change.kind === 'trust') {
      setNewest(this.#trustedSites, change.site, change.referrer, MAX_LEARNT_TRUST);
    } else {
      const tags = this.#clientTags.get(change.client)?.filter(({ tag }) => tag !== change.tag) ?? [];
      if (change.kind === 'tag-on') tags.push({ tag: change.tag, until: change.until });
      if (tags.length > 0) setNewest(this.#clientTags, change.client, tags, MAX_TAGGED_CLIENTS);
      else this.#clientTags.delete(change.client);
    }
  }

  /** The changes that bring a new process up to date. */
  snapshot(): StateChange[] {
    const changes: StateChange[] = this.#enabled === undefined ? [] : [{ kind: 'toggle', enabled: this.#enabled }];
    for (const [client, tags] of this.#clientTags) {
      for (const tag of tags) changes.push({ kind: 'tag-on', client, ...tag });
    }
    for (const [site, referrer] of this.#trustedSites) changes.push({ kind: 'trust', site, referrer });
    return changes;
  }
}

function setNewest<Value>(map: Map<string, Value>, key: string, value: Value, most: number): void {
  map.delete(key);
  map.set(key, value);
  for (const oldest of map.keys()) {
    if (map.size <= most) break;
    map.delete(oldest);
  }
}

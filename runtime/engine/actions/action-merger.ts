import type { ActionSet } from './action-set.ts';
import type { Changes } from './changes.ts';
import { ACTION_NAMES, type ActionName, type Actions } from './table.ts';

type List = readonly string[];

interface MergedSet extends ActionSet {
  /** The block that `pause-blocking` suspends, and that returns if a later section ends the pause. */
  readonly pausedBlock?: string;
}

interface InternedSet extends MergedSet {
  readonly after: Map<Changes, InternedSet>;
}

/** Roughly in bytes. Past it the merger clears its cache. */
const MAX_CACHE_WEIGHT = 8 * 1024 * 1024;
const STEP_WEIGHT = 100;
const SET_WEIGHT = 2000;
/** More sections than this are merged in one go: step by step, a list that each adds to would take quadratic time. */
const MAX_CACHED_STEPS = 64;

/** Merges sections into action sets. Each step is worked out once, and is a lookup from then on. */
export class ActionMerger {
  readonly none: ActionSet = toInterned({ on: {}, lastBlockReason: undefined, lastContentType: undefined });
  private readonly sets = new Map<string, InternedSet>();
  /** Converted lists switch on thousands of taggers, so a set's key holds a number in place of each list. */
  private readonly numbersByContent = new Map<string, number>();
  private numbersByList = new WeakMap<List, number>();
  private cacheWeight = 0;

  apply(actions: ActionSet, sections: readonly Changes[]): ActionSet {
    if (sections.length > MAX_CACHED_STEPS) return this.intern(merge(actions, sections));
    let set = actions as InternedSet;
    for (const changes of sections) set = set.after.get(changes) ?? this.cacheStep(set, changes);
    return set;
  }

  private cacheStep(from: InternedSet, changes: Changes): InternedSet {
    const to = this.intern(merge(from, [changes]));
    from.after.set(changes, to);
    this.cacheWeight += STEP_WEIGHT;
    return to;
  }

  private intern(merged: ActionSet): InternedSet {
    if (this.cacheWeight > MAX_CACHE_WEIGHT) this.clearCache();
    const key = JSON.stringify(merged, (_, value) => (Array.isArray(value) ? this.numberOf(value) : value));
    let set = this.sets.get(key);
    if (set === undefined) {
      set = toInterned(merged);
      this.sets.set(key, set);
      this.cacheWeight += SET_WEIGHT + key.length;
    }
    return set;
  }

  private numberOf(list: List): number {
    let number = this.numbersByList.get(list);
    if (number !== undefined) return number;
    const content = JSON.stringify(list);
    number = this.numbersByContent.get(content);
    if (number === undefined) {
      number = this.numbersByContent.size;
      this.numbersByContent.set(content, number);
      this.cacheWeight += content.length;
    }
    this.numbersByList.set(list, number);
    return number;
  }

  private clearCache(): void {
    for (const set of [this.none as InternedSet, ...this.sets.values()]) set.after.clear();
    this.sets.clear();
    this.numbersByContent.clear();
    this.numbersByList = new WeakMap();
    this.cacheWeight = 0;
  }
}

/** With a spread each bundle's sets would get a new shape, and V8 would optimise every decision anew. */
function toInterned({ on, lastBlockReason, lastContentType, pausedBlock }: MergedSet): InternedSet {
  return { on, lastBlockReason, lastContentType, pausedBlock, after: new Map() };
}

/** A list that no section touches stays the same array. */
function merge(from: MergedSet, sections: readonly Changes[]): MergedSet {
  const values: Partial<Record<ActionName, boolean | string | List>> = { block: from.pausedBlock, ...from.on };
  const lists = new Map<ActionName, Set<string>>();
  let { lastBlockReason, lastContentType } = from;
  for (const [name, change] of sections.flat()) {
    if (typeof change !== 'object') {
      values[name] = change;
      if (name === 'block' && change) lastBlockReason = String(change);
      if (name === 'content-type-overwrite' && change) lastContentType = String(change);
      continue;
    }
    const list = change.clear ? new Set<string>() : (lists.get(name) ?? new Set(values[name] as List | undefined));
    for (const value of change.remove) list.delete(value);
    for (const value of change.add) list.add(value);
    lists.set(name, list);
  }
  for (const [name, list] of lists) values[name] = list.size > 0 && [...list];
  const pausedBlock = values['pause-blocking'] && typeof values.block === 'string' ? values.block : undefined;
  if (pausedBlock !== undefined) values.block = false;
  const enabled = ACTION_NAMES.filter((name) => values[name]);
  const on = Object.fromEntries(enabled.map((name) => [name, values[name]])) as Actions;
  return { on, lastBlockReason, lastContentType, pausedBlock };
}

import type { ActionSet } from './action-set.ts';
import { type Changes, changedList } from './changes.ts';
import { ACTION_NAMES, type ActionName, type Actions } from './table.ts';

type Value = true | string | readonly string[];

interface InternedSet extends ActionSet {
  readonly after: Map<Changes, InternedSet>;
}

/** Roughly in bytes. Past it the merger forgets what it has learnt, and starts again. */
const MAX_REMEMBERED = 8 * 1024 * 1024;
const STEP_WEIGHT = 100;
const SET_WEIGHT = 2000;

/** Merges sections into action sets. Each step is worked out once, and is a lookup from then on. */
export class ActionMerger {
  readonly none: ActionSet = emptySet();
  readonly #sets = new Map<string, InternedSet>();
  #remembered = 0;

  apply(actions: ActionSet, changes: Changes): ActionSet {
    const from = actions as InternedSet;
    return from.after.get(changes) ?? this.learn(from, changes);
  }

  private learn(from: InternedSet, changes: Changes): InternedSet {
    if (this.#remembered > MAX_REMEMBERED) {
      for (const set of [this.none as InternedSet, ...this.#sets.values()]) set.after.clear();
      this.#sets.clear();
      this.#remembered = 0;
    }
    const merged = merge(from, changes);
    const key = JSON.stringify(merged);
    let to = this.#sets.get(key);
    if (to === undefined) {
      to = { ...merged, after: new Map() };
      this.#sets.set(key, to);
      this.#remembered += SET_WEIGHT + key.length;
    }
    from.after.set(changes, to);
    this.#remembered += STEP_WEIGHT;
    return to;
  }
}

function emptySet(): InternedSet {
  return { on: {}, lastBlockReason: undefined, lastContentType: undefined, after: new Map() };
}

function merge(from: ActionSet, changes: Changes): ActionSet {
  const values: Partial<Record<ActionName, Value | false>> = { ...from.on };
  for (const [name, change] of changes) {
    if (typeof change !== 'object') {
      values[name] = change;
    } else {
      const list = changedList((values[name] || []) as readonly string[], change);
      values[name] = list.length > 0 && list;
    }
  }
  const enabled = ACTION_NAMES.filter((name) => values[name]);
  const on = Object.fromEntries(enabled.map((name) => [name, values[name]])) as Actions;
  return {
    on,
    lastBlockReason: on.block ?? from.lastBlockReason,
    lastContentType: on['content-type-overwrite'] ?? from.lastContentType,
  };
}

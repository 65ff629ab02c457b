import type { Change, Changes } from '../../../runtime/engine/actions/changes.ts';
import { ACTION_NAMES, ACTIONS, type ActionName } from '../../../runtime/engine/actions/table.ts';

interface PendingList {
  readonly clear: boolean;
  readonly remove: Set<string>;
  readonly add: Set<string>;
}

const pendingList = (clear: boolean): PendingList => ({ clear, remove: new Set(), add: new Set() });

/** Folds the actions of one header or alias, from left to right, into what Privoxy makes of them. */
export class ChangesBuilder {
  private readonly values = new Map<ActionName, boolean | string>();
  private readonly lists = new Map<ActionName, PendingList>();

  enable(action: ActionName, value: string | true): void {
    if (value === true || ACTIONS[action].kind !== 'multi') {
      this.values.set(action, value);
    } else {
      const list = this.listOf(action);
      list.remove.delete(value);
      list.add.add(value);
    }
  }

  disable(action: ActionName, value = ''): void {
    if (ACTIONS[action].kind !== 'multi') this.values.set(action, false);
    else if (value === '' || value === '*') this.lists.set(action, pendingList(true));
    else this.remove(action, value);
  }

  /** Unlike the same actions written out, an alias does not cancel a removal that came before it. */
  include(alias: Changes): void {
    for (const [action, change] of alias) {
      if (typeof change !== 'object') {
        this.values.set(action, change);
        continue;
      }
      if (change.clear) this.disable(action);
      for (const value of change.remove) this.remove(action, value);
      for (const value of change.add) this.listOf(action).add.add(value);
    }
  }

  build(): Changes {
    const lists = [...this.lists].map(
      ([action, { clear, remove, add }]): Change => [action, { clear, remove: [...remove], add: [...add] }],
    );
    return [...this.values, ...lists].sort(([a], [b]) => ACTION_NAMES.indexOf(a) - ACTION_NAMES.indexOf(b));
  }

  private remove(action: ActionName, value: string): void {
    const list = this.listOf(action);
    list.add.delete(value);
    if (!list.clear) list.remove.add(value);
  }

  private listOf(action: ActionName): PendingList {
    const list = this.lists.get(action) ?? pendingList(false);
    this.lists.set(action, list);
    return list;
  }
}

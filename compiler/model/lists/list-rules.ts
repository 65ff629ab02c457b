import type { PlainNames } from '../../../grammar/lists/plain-names.ts';
import type { ListConditions } from '../../../runtime/engine/lists/conditions.ts';
import type { ListRule, ListRules } from '../model.ts';

/** A rule that only blocks a plain name is kept as its index in `PlainNames`. */
export class CompactListRules implements ListRules {
  private knownConditions: ListConditions[] | undefined;

  constructor(
    private readonly items: readonly (ListRule | number)[],
    private readonly names: PlainNames | undefined,
  ) {}

  get length(): number {
    return this.items.length;
  }

  at(index: number): ListRule {
    const item = this.items[index];
    if (typeof item !== 'number') return item;
    if (this.names === undefined) throw new Error('a rule refers to a plain name, and the list has none');
    const node = this.names.nodeAt(item);
    return { kind: 'list', node, domain: node.name, subdomains: !this.names.isHostsEntry(item), conditions: undefined };
  }

  conditions(): readonly ListConditions[] {
    if (this.knownConditions) return this.knownConditions;
    this.knownConditions = [];
    for (const item of this.items)
      if (typeof item !== 'number' && item.conditions) this.knownConditions.push(item.conditions);
    return this.knownConditions;
  }

  changedBy(change: (rule: ListRule) => ListRule | undefined): ListRules {
    const items: (ListRule | number)[] = [];
    let isSame = true;
    for (let index = 0; index < this.items.length; index++) {
      const rule = this.at(index);
      const changed = change(rule);
      isSame &&= changed === rule;
      if (changed) items.push(changed === rule ? this.items[index] : changed);
    }
    return isSame ? this : new CompactListRules(items, this.names);
  }

  *[Symbol.iterator](): Iterator<ListRule> {
    for (let index = 0; index < this.items.length; index++) yield this.at(index);
  }
}

import type { Changes } from '../../../runtime/engine/actions/changes.ts';
import { nameKey } from '../../../runtime/engine/format/keys.ts';
import type { ModelRule, ModelSection } from '../../model/model.ts';
import { HashIndex } from './hash-index.ts';

/**
 * Says of each rule of a section, in order, whether it cannot change a result. The tree leaves those out. A caller that
 * has a hash of the rule's text may pass it.
 */
export function idleRuleFinder({ changes, rules }: ModelSection): (rule: ModelRule, hash?: number) => boolean {
  const index = new HashIndex(rules.length);
  const seen = new Array<string | undefined>(rules.length);
  const repeatsAreIdle = isIdempotent(changes);
  return (rule, hash) => {
    if (rule.kind === 'tag') return false;
    if (changes.length === 0) return true;
    if (!repeatsAreIdle) return false;
    const { node } = rule;
    const text = node.kind === 'ListedName' ? node.name : node.text;
    // A name in a hosts file covers less than the same name alone on a line. A collision only keeps a repeat in the tree.
    const number = index.numberOf((hash ?? nameKey(text)) ^ (rule.kind === 'list' && rule.subdomains ? 1 : 0));
    if (seen[number] !== undefined) return seen[number] === text;
    seen[number] = text;
    return false;
  };
}

/** An alias can make a section both remove and add a value, which moves it to the end each time. */
function isIdempotent(changes: Changes): boolean {
  return changes.every(([, change]) => {
    if (typeof change !== 'object') return true;
    const removed = new Set(change.remove);
    return !change.add.some((value) => removed.has(value));
  });
}

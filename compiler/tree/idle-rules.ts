import type { Changes } from '../../runtime/actions/changes.ts';
import type { ModelRule, ModelSection } from '../model/model.ts';

/** Says of each rule of a section, in order, whether it cannot change a result. The tree leaves those out. */
export function idleRuleFinder({ changes }: ModelSection): (rule: ModelRule) => boolean {
  const seen = new Set<string>();
  const repeatsAreIdle = isIdempotent(changes);
  return (rule) => {
    if (rule.kind === 'tag') return false;
    if (changes.length === 0) return true;
    if (!repeatsAreIdle) return false;
    const { node } = rule;
    const text =
      node.kind === 'ListedName' ? (rule.kind === 'list' && rule.subdomains ? '.' : '') + node.name : node.text;
    const before = seen.size;
    return seen.add(text).size === before;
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

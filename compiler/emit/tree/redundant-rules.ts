import { isDeepStrictEqual } from 'node:util';
import type { Changes } from '../../../runtime/engine/actions/changes.ts';
import { nameKey } from '../../../runtime/engine/format/keys.ts';
import type { ModelRule, ModelSection } from '../../model/model.ts';
import { KeyCounts } from './key-counts.ts';

/**
 * Says of each rule of a section, in order, whether it cannot change a result. The tree leaves those out. A caller that
 * has a hash of the rule's text may pass it.
 */
export function redundantRuleFinder({ changes, rules }: ModelSection): (index: number, hash?: number) => boolean {
  /** By hash, the index of the first rule plus one. */
  const firsts = new KeyCounts(rules.length);
  const repeatsAreRedundant = isIdempotent(changes);
  return (index, hash) => {
    const rule = rules[index];
    if (rule.kind === 'tag') return false;
    if (changes.length === 0) return true;
    if (!repeatsAreRedundant) return false;
    // A collision only keeps a repeat in the tree.
    const key = (hash ?? nameKey(textOf(rule))) ^ (rule.kind === 'list' && rule.subdomains ? 1 : 0);
    const first = firsts.get(key);
    if (first > 0) return isRepeat(rule, rules[first - 1]);
    firsts.add(key, index + 1);
    return false;
  };
}

const textOf = ({ node }: ModelRule): string => (node.kind === 'ListedName' ? node.name : node.text);

function isRepeat(rule: ModelRule, first: ModelRule): boolean {
  if (textOf(rule) !== textOf(first)) return false;
  // One line may give several list rules, and `badfilter` may have narrowed one of two equal lines.
  return (
    rule.kind !== 'list' ||
    (first.kind === 'list' && rule.domain === first.domain && isDeepStrictEqual(rule.conditions, first.conditions))
  );
}

/** An alias can make a section both remove and add a value, which moves it to the end each time. */
function isIdempotent(changes: Changes): boolean {
  return changes.every(([, change]) => {
    if (typeof change !== 'object') return true;
    const removed = new Set(change.remove);
    return !change.add.some((value) => removed.has(value));
  });
}

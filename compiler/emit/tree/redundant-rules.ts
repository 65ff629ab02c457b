import { isDeepStrictEqual } from 'node:util';
import type { Changes } from '../../../runtime/engine/actions/changes.ts';
import { nameKey } from '../../../runtime/engine/format/keys.ts';
import { type ModelRule, type ModelSection, ruleAt } from '../../model/model.ts';
import { frequentKeys } from './frequent-keys.ts';

/** Marks the rules of a section that cannot change a result. The tree leaves those out. Equal rules have equal `hashes`. */
export function redundantRules(section: ModelSection, hashes: Int32Array): Uint8Array {
  const { changes, rules } = section;
  if (changes.length === 0) return Uint8Array.from<ModelRule>(rules, ({ kind }) => (kind === 'tag' ? 0 : 1));
  const isRedundant = new Uint8Array(rules.length);
  if (!isIdempotent(changes)) return isRedundant;
  for (const [first, ...others] of frequentKeys(hashes, 2).values()) {
    // A collision only keeps a repeat in the tree.
    for (const index of others) {
      const rule = ruleAt(section, index);
      if (rule.kind !== 'tag' && isRepeat(rule, ruleAt(section, first))) isRedundant[index] = 1;
    }
  }
  return isRedundant;
}

/** For `redundantRules`. The key of a rule that is only a domain stands in for that of its text. */
export function hashOfRule(rule: ModelRule, bareDomainKey: number | undefined): number {
  return (bareDomainKey ?? nameKey(textOf(rule))) ^ (rule.kind === 'list' && rule.subdomains ? 1 : 0);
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

import { mayBeEmpty } from './measure.ts';
import { childrenOf, contains, type Repeat, type Term } from './term.ts';

/** V8 compiles a regex by recursion along its length, and runs out of stack or registers some way past this. */
const LONGEST_PATH_FOR_V8 = 2000;
const MOST_GROUPS_FOR_V8 = 1000;
const HIGHEST_COUNT_FOR_RE2 = 1000;

const isOrderSensitive = ({ type }: Term): boolean => type === 'capture' || type === 'atomic' || type === 'same-text';

/**
 * Whether JavaScript's rules give PCRE's result. They differ on a back-reference to an unset group, on a group that
 * a later iteration of its loop skips, on an iteration that matches nothing, and in matching a lookbehind backwards.
 */
export function fitsV8(term: Term, { yesOrNo }: { yesOrNo: boolean }): boolean {
  const anyMatchWillDo = yesOrNo && !contains(term, isOrderSensitive);
  const groups = new Set<number>();
  let groupCount = 0;
  const differs = contains(term, (found) => {
    switch (found.type) {
      case 'capture':
        return groups.size === groups.add(found.group).size || ++groupCount > MOST_GROUPS_FOR_V8;
      case 'atomic':
        return ++groupCount > MOST_GROUPS_FOR_V8;
      case 'repeat':
        return found.max > 1 && !anyMatchWillDo && mayBeEmpty(found.body);
      case 'look':
        return found.behind && contains(found.body, isOrderSensitive);
      case 'anchor':
        return found.anchor === 'search-start';
      default:
        return ['conditional', 'call', 'verb', 'variable'].includes(found.type);
    }
  });
  return !differs && pathLength(term) <= LONGEST_PATH_FOR_V8 && groupsSetAfter(term, new Set()) !== undefined;
}

function pathLength(term: Term): number {
  if (term.type === 'text') return 1 + term.text.length / 16;
  const lengths = childrenOf(term).map(pathLength);
  return 1 + lengths.reduce((a, b) => (term.type === 'choice' ? Math.max(a, b) : a + b), 0);
}

type Groups = ReadonlySet<number>;

/** The groups that are sure to be set after the term, or undefined if the two languages may disagree about one. */
function groupsSetAfter(term: Term, before: Groups): Groups | undefined {
  switch (term.type) {
    case 'same-text':
      return term.groups.length === 1 && before.has(term.groups[0]) ? before : undefined;
    case 'capture': {
      const after = groupsSetAfter(term.body, before);
      return after && new Set(after).add(term.group);
    }
    case 'choice':
      return term.terms.map((branch) => groupsSetAfter(branch, before)).reduce(common);
    case 'repeat':
      return groupsSetAfterRepeat(term, before);
    case 'look':
      return term.negated ? groupsSetAfter(term.body, before) && before : groupsSetAfter(term.body, before);
    default:
      return childrenOf(term).reduce<Groups | undefined>(
        (groups, item) => groups && groupsSetAfter(item, groups),
        before,
      );
  }
}

function common(one: Groups | undefined, other: Groups | undefined): Groups | undefined {
  return one === other ? one : one && other && new Set([...one].filter((group) => other.has(group)));
}

function groupsSetAfterRepeat({ body, min, max }: Repeat, before: Groups): Groups | undefined {
  const after = groupsSetAfter(body, before);
  if (!after) return undefined;
  if (max > 1 && contains(body, (found) => found.type === 'capture' && !after.has(found.group))) return undefined;
  return min > 0 ? after : before;
}

/** Whether RE2 reads the JavaScript source of a term that fits V8, and with the same meaning. */
export function fitsRe2(term: Term): boolean {
  return !contains(term, (found) => {
    // RE2 would find a `\B` between the two bytes that it makes of each one above 127.
    if (found.type === 'anchor') return !['start', 'end', 'boundary'].includes(found.anchor);
    if (found.type === 'repeat') return (Number.isFinite(found.max) ? found.max : found.min) > HIGHEST_COUNT_FOR_RE2;
    return found.type === 'look' || found.type === 'atomic' || found.type === 'same-text';
  });
}

import type { PcreBranch, PcreConditional, PcreItem, PcrePattern } from './ast.ts';
import { PcreSyntaxError, PcreUnsupportedError } from './cursor.ts';
import { isUtf8Setting } from './pcre-lexer.ts';
import { CaptureGroups, forEachItem, isLookaround, isLookbehind } from './walk.ts';
import { Widths } from './widths.ts';

/** Throws for what is well formed, but invalid or unsupported all the same. */
export function validatePattern(pattern: PcrePattern): void {
  const groups = new CaptureGroups(pattern);
  const widths = new Widths(groups, pattern.settings.some(isUtf8Setting));
  let hasCalls = false;
  forEachItem(pattern.branches, (item) => {
    switch (item.kind) {
      case 'PcreReference':
        if (item.group !== 0 && groups.find(item.group).length === 0) {
          throw new PcreSyntaxError('this refers to a group that does not exist', item);
        }
        hasCalls ||= item.use === 'call';
        break;
      case 'PcreClass':
        for (const member of item.members) {
          if (member.kind === 'PcreClassRange' && member.from > member.to) {
            throw new PcreSyntaxError('this range is out of order', member);
          }
        }
        break;
      case 'PcreConditional':
        checkBranchCount(item);
        break;
      case 'PcreGroup':
        if (isLookbehind(item)) checkWidths(item.branches, widths);
    }
  });
  if (hasCalls) checkRecursion(pattern.branches, [0]);
}

function checkBranchCount({ condition, branches }: PcreConditional): void {
  const most = condition.kind === 'PcreStateTest' && condition.text === 'DEFINE' ? 1 : 2;
  if (branches.length > most) throw new PcreSyntaxError('this conditional group has too many branches', branches[most]);
}

function checkWidths(branches: readonly PcreBranch[], widths: Widths): void {
  const varying = branches.find((branch) => Number.isNaN(widths.ofBranch(branch)));
  if (!varying) return;
  if (varying.items.some(isUnbounded))
    throw new PcreSyntaxError('each branch of a lookbehind must have a fixed length', varying);
  throw new PcreUnsupportedError('a lookbehind with a branch of varying length', varying);
}

function isUnbounded(item: PcreItem): boolean {
  if (item.kind === 'PcreRepeat') return item.max === undefined || isUnbounded(item.item);
  const consumes = item.kind === 'PcreConditional' || (item.kind === 'PcreGroup' && !isLookaround(item));
  return consumes && item.branches.some(({ items }) => items.some(isUnbounded));
}

/** `entered` names the groups within which nothing need have been matched yet. Conditionals are trusted. */
function checkRecursion(branches: readonly PcreBranch[], entered: readonly (number | string | undefined)[]): void {
  for (const { items } of branches) {
    let groups = entered;
    for (const item of items) {
      const inner = item.kind === 'PcreRepeat' ? item.item : item;
      if (inner.kind === 'PcreGroup') checkRecursion(inner.branches, [...groups, inner.number, inner.name]);
      if (inner.kind === 'PcreReference' && inner.use === 'call' && groups.includes(inner.group)) {
        throw new PcreUnsupportedError('a recursion that could go on for ever', inner);
      }
      if (groups.length > 0 && !mayBeEmpty(item)) groups = [];
    }
  }
}

function mayBeEmpty(item: PcreItem): boolean {
  switch (item.kind) {
    case 'PcreRepeat':
      return item.min === 0 || mayBeEmpty(item.item);
    case 'PcreGroup':
      return isLookaround(item) || item.branches.some(({ items }) => items.every(mayBeEmpty));
    case 'PcreReference':
      return item.use === 'text';
    default:
      return item.kind === 'PcreAnchor' || item.kind === 'PcreFlagChange' || item.kind === 'PcreVerb';
  }
}

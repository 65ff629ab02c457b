import type { PcreBranch, PcreGroup, PcreItem, PcrePattern } from './ast.ts';

/** Visits every item below `branches`, outer ones first. */
export function forEachItem(branches: readonly PcreBranch[], visit: (item: PcreItem) => void): void {
  for (const { items } of branches) for (const item of items) visitItem(item, visit);
}

function visitItem(item: PcreItem, visit: (item: PcreItem) => void): void {
  visit(item);
  if (item.kind === 'PcreRepeat') visitItem(item.item, visit);
  if (item.kind === 'PcreConditional' && item.condition.kind !== 'PcreStateTest') visitItem(item.condition, visit);
  if (item.kind === 'PcreConditional' || item.kind === 'PcreGroup') forEachItem(item.branches, visit);
}

export const isLookbehind = ({ type }: PcreGroup): boolean => type.endsWith('lookbehind');
export const isLookaround = ({ type }: PcreGroup): boolean => type.includes('look');

/** Finds capture groups by number or name. `(?|…)` lets several share a number, and `(?J)` a name. */
export class CaptureGroups {
  private readonly pattern: PcrePattern;
  private groups: Map<number | string, PcreGroup[]> | undefined;

  constructor(pattern: PcrePattern) {
    this.pattern = pattern;
  }

  find(key: number | string): readonly PcreGroup[] {
    this.groups ??= indexGroups(this.pattern);
    return this.groups.get(key) ?? [];
  }
}

function indexGroups({ branches }: PcrePattern): Map<number | string, PcreGroup[]> {
  const groups = new Map<number | string, PcreGroup[]>();
  forEachItem(branches, (item) => {
    if (item.kind !== 'PcreGroup') return;
    for (const key of [item.number, item.name]) {
      if (key !== undefined && !groups.get(key)?.push(item)) groups.set(key, [item]);
    }
  });
  return groups;
}

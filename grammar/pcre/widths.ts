import type { PcreBranch, PcreGroup, PcreItem } from './ast.ts';
import { type CaptureGroups, isLookaround } from './walk.ts';

/** Calls within calls are followed this deep. Deeper ones count as recursion, which has no fixed width. */
const MAX_CALL_DEPTH = 4;

/** Measures what a lookbehind must step back over. */
export class Widths {
  private readonly groups: CaptureGroups;
  private readonly utf8: boolean;
  private called: Map<PcreGroup, number> | undefined;
  private callDepth = 0;

  constructor(groups: CaptureGroups, utf8: boolean) {
    this.groups = groups;
    this.utf8 = utf8;
  }

  /** The number of characters that the branch matches, or NaN if that can vary. */
  ofBranch({ items }: PcreBranch): number {
    let width = 0;
    for (const item of items) {
      if (item.kind === 'PcreVerb' && (item.name === 'ACCEPT' || item.name === 'FAIL')) break;
      width += this.ofItem(item);
    }
    return width;
  }

  private ofBranches(branches: readonly PcreBranch[]): number {
    const [first, ...others] = branches.map((branch) => this.ofBranch(branch));
    return others.every((width) => width === first) ? first : Number.NaN;
  }

  private ofItem(item: PcreItem): number {
    switch (item.kind) {
      case 'PcreLiteral':
        return this.utf8 ? 1 : item.text.length;
      case 'PcreShorthand':
        return (this.utf8 ? 'RXC' : 'RX').includes(item.letter) ? Number.NaN : 1;
      case 'PcreDot':
      case 'PcreClass':
      case 'PcreProperty':
        return 1;
      case 'PcreGroup':
        return isLookaround(item) ? 0 : this.ofBranches(item.branches);
      case 'PcreConditional':
        return this.ofBranches(item.branches);
      case 'PcreRepeat':
        if (item.item.kind === 'PcreGroup' && isLookaround(item.item)) return 0;
        if (item.max === 0 && item.item.kind !== 'PcreGroup') return 0;
        return item.min === item.max ? item.min * this.ofItem(item.item) : Number.NaN;
      case 'PcreReference':
        return item.use === 'call' ? this.ofCall(this.groups.find(item.group)[0]) : Number.NaN;
      default:
        return 0;
    }
  }

  private ofCall(group: PcreGroup | undefined): number {
    if (!group || this.callDepth >= MAX_CALL_DEPTH) return Number.NaN;
    this.called ??= new Map();
    this.callDepth++;
    const width = this.called.get(group) ?? this.ofBranches(group.branches);
    this.callDepth--;
    this.called.set(group, width);
    return width;
  }
}

import type { Anatomy, Candidate, TraceStep, TreeNode } from '../../../../runtime/engine/bundle/anatomy.ts';
import { BRANCH, type BranchName, type RootName } from '../../../../runtime/engine/format/keys.ts';
import type { Match } from '../../../../runtime/message/match.ts';
import type { Target } from '../../../../runtime/message/target.ts';
import { formatCount } from './dom.ts';

/** One box of the drawing. */
export interface TreeBox {
  /** The same from one drawing to the next. */
  readonly id: string;
  readonly label: string;
  readonly tooltip?: string;
  /** The rules at and below it. */
  readonly count?: number;
  readonly look: 'plain' | 'traced' | 'match' | 'miss' | 'rest';
  readonly children?: () => TreeBox[];
}

const ROOT_LABELS: Record<RootName, string> = {
  url: 'URL',
  tag: 'tag',
  clientTag: 'client tag',
  page: 'referring page',
  idle: 'redundant',
  header: 'response header',
  'redirect-rule': 'stand-in',
  removeparam: 'parameter removal',
  csp: 'content security policy',
  permissions: 'permissions policy',
  hide: 'hiding exception',
};

const BRANCH_LABELS: Record<BranchName, string> = {
  domain: 'host ends in',
  label: 'host has label',
  hostText: 'host contains',
  port: 'port is',
  pathText: 'path contains',
  urlText: 'URL contains',
  pageDomain: 'page is on',
  tagText: 'tag contains',
};

const totals = new WeakMap<TreeNode, number>();

function totalOf(node: TreeNode): number {
  const own = Object.values(node.leaves).reduce((sum, count) => sum + count, node.tried);
  const total = totals.get(node) ?? node.children.reduce((sum, child) => sum + totalOf(child), own);
  totals.set(node, total);
  return total;
}

/** The decision tree as boxes, made as they are opened, with the walk of one URL marked. */
export class TreeBoxes {
  private readonly anatomy: Anatomy;
  private readonly steps: readonly TraceStep[];
  /** The rules that the walk tried, by node. */
  private readonly triedByNode = new Map<number | undefined, readonly Candidate[]>();
  private readonly rootNodes: readonly TreeNode[];

  constructor(anatomy: Anatomy, roots: readonly TreeNode[], target: Target | undefined) {
    const trace = target && anatomy.trace(target);
    this.anatomy = anatomy;
    this.rootNodes = roots;
    this.steps = trace?.steps ?? [];
    if (trace) this.triedByNode.set(roots.find(({ key }) => key === 'url')?.id, trace.always);
    for (const { to, candidates } of this.steps) if (to !== undefined) this.triedByNode.set(to, candidates);
  }

  /** How many rules the walk had to try. */
  get tried(): number {
    const straight = this.steps.filter(({ to }) => to === undefined).map(({ candidates }) => candidates);
    return new Set([...this.triedByNode.values(), ...straight].flat().map(({ file, line }) => `${file}:${line}`)).size;
  }

  roots(): TreeBox[] {
    const used = this.rootNodes.filter((root) => root.key === 'url' || totalOf(root) > 0);
    return used.map((root) => this.node(root, ROOT_LABELS[root.key as RootName]));
  }

  private node(node: TreeNode, label: string): TreeBox {
    const id = String(node.id);
    const look = this.triedByNode.has(node.id) ? 'traced' : 'plain';
    const children = (): TreeBox[] => {
      const branches = (Object.keys(BRANCH) as BranchName[]).flatMap((name) => this.branch(node, name) ?? []);
      const rules = this.triedByNode.get(node.id) ?? this.anatomy.rulesAt(node.id);
      const leaves = matchesFirst(rules.map(ruleBox));
      if (branches.length === 0 || leaves.length === 0) return [...branches, ...leaves];
      return [
        ...branches,
        { id: `${id} always`, label: 'always tried', count: leaves.length, look, children: () => leaves },
      ];
    };
    return { id, label, count: totalOf(node), look, children };
  }

  private branch(node: TreeNode, name: BranchName): TreeBox | undefined {
    const id = `${node.id} ${name}`;
    const below = node.children.filter(({ branch }) => branch === name);
    const single = node.leaves[name] ?? 0;
    if (below.length + single === 0) return undefined;
    const steps = this.steps.filter(({ from, branch }) => from === node.id && branch === name);
    const children = (): TreeBox[] => {
      const taken = steps
        .filter(({ to }) => to === undefined)
        .map((step, index) => straightBox(`${id} ${index}`, step));
      const keys = below.map((child) => this.node(child, child.key)).sort((a, b) => (b.count ?? 0) - (a.count ?? 0));
      const others = single - taken.length;
      // The bundle keeps only a hash of a key that leads to one rule, so these can be counted but not named.
      const rest: TreeBox[] =
        others > 0
          ? [
              {
                id: `${id} rest`,
                label: taken.length + keys.length > 0 ? 'other keys' : 'keys',
                count: others,
                look: 'rest',
                tooltip: `${formatCount(others)} keys lead straight to one rule each. Trace a URL to see its own.`,
              },
            ]
          : [];
      return [
        ...taken,
        ...keys.filter(({ look }) => look === 'traced'),
        ...keys.filter(({ look }) => look !== 'traced'),
        ...rest,
      ];
    };
    const count = below.reduce((sum, child) => sum + totalOf(child), single);
    return { id, label: BRANCH_LABELS[name], count, look: steps.length > 0 ? 'traced' : 'plain', children };
  }
}

function straightBox(id: string, { key, candidates }: TraceStep): TreeBox {
  return { id, label: key, count: 1, look: 'traced', children: () => candidates.map(ruleBox) };
}

function ruleBox({ file, line, pattern, matches }: Match & { matches?: boolean }): TreeBox {
  const look = matches ? 'match' : 'miss';
  const mark = matches === undefined ? '' : matches ? '✓ ' : '✗ ';
  return { id: `${file}:${line}`, label: mark + pattern, tooltip: `${file}:${line}\n${pattern}`, look };
}

function matchesFirst(boxes: readonly TreeBox[]): TreeBox[] {
  return [...boxes.filter(({ look }) => look === 'match'), ...boxes.filter(({ look }) => look !== 'match')];
}

import type { OutlineNode } from '../../../runtime/engine/format/format.ts';
import {
  BRANCH,
  type BranchName,
  BY_PAGE_ENTITY,
  edgeHash,
  MAX_TREE_DEPTH,
  type RootName,
} from '../../../runtime/engine/format/keys.ts';
import { type Entry, entryForChoices, isEntity } from './choices.ts';
import { HashIndex } from './hash-index.ts';
import { isTextBranch, KeyChooser, keyOf } from './key-chooser.ts';

/** The tree, before its edges are laid out as a hash table. */
export interface Tree {
  readonly roots: Partial<Record<RootName, number>>;
  readonly nodes: number[];
  /** For each node, its edges. A value is twice a rule's id, or twice a node's offset plus one. */
  readonly edges: { readonly hashes: Int32Array; readonly values: Int32Array }[];
  readonly grams: Set<string>;
  readonly outline: OutlineNode[];
}

/** Trying this many rules is cheaper than another pass over the URL. Each gets an edge of its own, with the same hash. */
const MAX_LEAF_RULES = 4;
/** A rule with several keys is copied below each. Past this it is split no further, lest the copies multiply. */
const MAX_KEYS_TO_SPLIT = 4;

export function buildTree(entries: ReadonlyMap<RootName, readonly Entry[]>): Tree {
  const roots: Tree['roots'] = {};
  const tree: Tree = { roots, nodes: [], edges: [], grams: new Set(), outline: [] };
  for (const [root, below] of entries) roots[root] = addNode(tree, below, 0, [null, null, root]);
  return tree;
}

type Place = readonly [parent: number | null, branch: BranchName | null, key: string];

function addNode(tree: Tree, entries: readonly Entry[], depth: number, place: Place): number {
  const node = tree.nodes.length;
  const isLeaf = depth === MAX_TREE_DEPTH;
  const edges = new Edges(node, isLeaf ? 0 : entries.length);
  const withoutDomain = depth === 0 ? indexByDomain(edges, entries) : entries;
  const staying = isLeaf ? entries : indexByChoice(edges, withoutDomain, tree.grams);
  tree.nodes.push(edges.usedBranches, staying.length);
  for (const { id } of staying) tree.nodes.push(id);

  const { index, branches, firsts, shared, leaves } = edges;
  tree.outline.push([node, ...place, leaves]);
  const values = index.hashes.map((_, edge) => firsts[edge].id * 2);
  const repeated = { hashes: [] as number[], values: [] as number[] };
  for (const [edge, { text, entries: below }] of shared) {
    if (below.length > MAX_LEAF_RULES) {
      values[edge] = addNode(tree, below, depth + 1, [node, branches[edge], text]) * 2 + 1;
      continue;
    }
    edges.countLeaf(branches[edge], below.length);
    for (const { id } of below.slice(1)) {
      repeated.hashes.push(index.hashes[edge]);
      repeated.values.push(id * 2);
    }
  }
  tree.edges.push(
    { hashes: index.hashes, values },
    { hashes: Int32Array.from(repeated.hashes), values: Int32Array.from(repeated.values) },
  );
  return node;
}

/** Gives the entries that have no domain. */
function indexByDomain(edges: Edges, entries: readonly Entry[]): Entry[] {
  return entries.filter((entry) => {
    if (entry.domain !== undefined) edges.add('domain', entry.domainKey, entry.domain, entry);
    return entry.domain === undefined;
  });
}

/** Gives the entries that have no choice left. */
function indexByChoice(edges: Edges, entries: readonly Entry[], grams: Set<string>): Entry[] {
  const chooser = new KeyChooser(entries.map(({ choices }) => choices));
  for (const { id, choices } of entries) {
    if (choices.length === 0) continue;
    const { index, keys } = chooser.choose(choices);
    const { branch } = choices[index];
    const left = keys.length > MAX_KEYS_TO_SPLIT ? [] : choices.toSpliced(index, 1);
    const entry = entryForChoices(id, left);
    for (const text of keys) {
      if (isTextBranch(branch)) grams.add(text);
      edges.add(branch, keyOf(branch, text), text, entry);
    }
  }
  return entries.filter(({ choices }) => choices.length === 0);
}

/** The edges of one node, by number. Nearly all lead to one rule, and those take no object of their own. */
class Edges {
  readonly index: HashIndex;
  readonly branches: BranchName[];
  readonly firsts: Entry[];
  readonly shared = new Map<number, { readonly text: string; readonly entries: Entry[] }>();
  /** How many edges lead straight to one rule. */
  readonly leaves: Partial<Record<BranchName, number>> = {};
  usedBranches = 0;
  private readonly node: number;

  constructor(node: number, expected: number) {
    this.node = node;
    this.index = new HashIndex(expected);
    this.branches = new Array(expected);
    this.firsts = new Array(expected);
  }

  /** Two keys with one hash share an edge. */
  add(branch: BranchName, key: number, text: string, entry: Entry): void {
    this.usedBranches |= BRANCH[branch] | (branch === 'pageDomain' && isEntity(text) ? BY_PAGE_ENTITY : 0);
    const edge = this.index.numberOf(edgeHash(this.node, BRANCH[branch], key));
    if (this.firsts[edge] === undefined) {
      this.branches[edge] = branch;
      this.firsts[edge] = entry;
      this.countLeaf(branch, 1);
      return;
    }
    const entries = this.shared.get(edge)?.entries ?? [this.firsts[edge]];
    if (entries.at(-1) === entry || entries.push(entry) > 2) return;
    this.shared.set(edge, { text, entries });
    this.countLeaf(this.branches[edge], -1);
  }

  countLeaf(branch: BranchName, change: number): void {
    this.leaves[branch] = (this.leaves[branch] ?? 0) + change || undefined;
  }
}

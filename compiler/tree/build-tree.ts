import type { OutlineNode } from '../../runtime/bundle/format.ts';
import { BRANCH, type BranchName, edgeHash, MAX_TREE_DEPTH, type RootName } from '../../runtime/tree/keys.ts';
import type { Choice } from './choices.ts';
import { isTextBranch, KeyChooser, keyOf } from './key-chooser.ts';

export interface Entry {
  readonly id: number;
  /** The ways in which the rule can still be filed. */
  readonly choices: readonly Choice[];
}

/** The tree, before its edges are laid out as a hash table. */
export interface Tree {
  readonly roots: Record<RootName, number>;
  readonly nodes: number[];
  readonly edgeHashes: number[];
  /** Twice a rule's id, or twice a node's offset plus one. */
  readonly edgeValues: number[];
  readonly grams: Set<string>;
  readonly outline: OutlineNode[];
}

interface Edge {
  readonly branch: BranchName;
  readonly text: string;
  readonly entries: Entry[];
}

/** Trying this many rules is cheaper than another pass over the URL. */
const MAX_LEAF_RULES = 4;
/** A rule with several keys is copied below each. Past this it is split no further, lest the copies multiply. */
const MAX_KEYS_TO_SPLIT = 4;
const NO_CHOICES: readonly Choice[] = [];

export function buildTree(entries: Record<RootName, readonly Entry[]>): Tree {
  const roots = {} as Tree['roots'];
  const tree: Tree = { roots, nodes: [], edgeHashes: [], edgeValues: [], grams: new Set(), outline: [] };
  for (const root of Object.keys(entries) as RootName[])
    roots[root] = addNode(tree, entries[root], 0, [null, null, root]);
  return tree;
}

type Place = readonly [parent: number | null, branch: BranchName | null, key: string];

function addNode(tree: Tree, entries: readonly Entry[], depth: number, place: Place): number {
  const node = tree.nodes.length;
  const isLeaf = depth > 0 && (entries.length <= MAX_LEAF_RULES || depth === MAX_TREE_DEPTH);
  const staying = isLeaf ? entries : entries.filter(({ choices }) => choices.length === 0);
  tree.nodes.push(0, staying.length);
  for (const { id } of staying) tree.nodes.push(id);

  const leaves: Partial<Record<BranchName, number>> = {};
  tree.outline.push([node, ...place, leaves]);
  for (const [hash, { branch, text, entries: below }] of isLeaf ? [] : split(tree, node, entries)) {
    if (below.length === 1) leaves[branch] = (leaves[branch] ?? 0) + 1;
    const value = below.length === 1 ? below[0].id * 2 : addNode(tree, below, depth + 1, [node, branch, text]) * 2 + 1;
    tree.edgeHashes.push(hash);
    tree.edgeValues.push(value);
  }
  return node;
}

/** Groups the entries that have a choice by their edge's hash. Two keys with one hash share an edge. */
function split(tree: Tree, node: number, entries: readonly Entry[]): Map<number, Edge> {
  const chooser = new KeyChooser();
  for (const { choices } of entries) chooser.count(choices);
  const edges = new Map<number, Edge>();
  for (const { id, choices } of entries) {
    if (choices.length === 0) continue;
    const { index, keys } = chooser.choose(choices);
    const { branch } = choices[index];
    const isSpent = choices.length === 1 || keys.length > MAX_KEYS_TO_SPLIT;
    const entry = { id, choices: isSpent ? NO_CHOICES : choices.toSpliced(index, 1) };
    tree.nodes[node] |= BRANCH[branch];
    for (const text of keys) {
      if (isTextBranch(branch)) tree.grams.add(text);
      const hash = edgeHash(node, BRANCH[branch], keyOf(branch, text));
      const edge = edges.get(hash);
      if (edge === undefined) edges.set(hash, { branch, text, entries: [entry] });
      else if (edge.entries.at(-1) !== entry) edge.entries.push(entry);
    }
  }
  return edges;
}

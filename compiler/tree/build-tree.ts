import type { OutlineNode } from '../../runtime/bundle/format.ts';
import { BRANCH, type BranchName, edgeHash, MAX_TREE_DEPTH, type RootName } from '../../runtime/tree/keys.ts';
import type { Entry } from './choices.ts';
import { HashIndex } from './hash-index.ts';
import { isTextBranch, KeyChooser, keyOf } from './key-chooser.ts';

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

/** Trying this many rules is cheaper than another pass over the URL. */
const MAX_LEAF_RULES = 4;
/** A rule with several keys is copied below each. Past this it is split no further, lest the copies multiply. */
const MAX_KEYS_TO_SPLIT = 4;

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
  const isFiled = ({ domain, choices }: Entry): boolean => choices.length > 0 || (depth === 0 && domain !== undefined);
  const staying = isLeaf ? entries : entries.filter((entry) => !isFiled(entry));
  tree.nodes.push(0, staying.length);
  for (const { id } of staying) tree.nodes.push(id);

  const leaves: Partial<Record<BranchName, number>> = {};
  tree.outline.push([node, ...place, leaves]);
  if (isLeaf) return node;
  const { index, branches, firsts, shared, usedBranches } = split(tree, node, entries, depth);
  tree.nodes[node] = usedBranches;
  for (let edge = 0; edge < firsts.length; edge++) {
    const branch = branches[edge];
    const below = shared.get(edge);
    if (!below) leaves[branch] = (leaves[branch] ?? 0) + 1;
    const value = below
      ? addNode(tree, below.entries, depth + 1, [node, branch, below.text]) * 2 + 1
      : firsts[edge].id * 2;
    tree.edgeHashes.push(index.hashes[edge]);
    tree.edgeValues.push(value);
  }
  return node;
}

/** Gives each entry that can still be filed its edges. */
function split(tree: Tree, node: number, entries: readonly Entry[], depth: number): Edges {
  const edges = new Edges(node, entries.length);
  const undecided: Entry[] = [];
  for (let at = 0; at < entries.length; at++) {
    const entry = entries[at];
    if (depth === 0 && entry.domain !== undefined) edges.add('domain', entry.domain, entry);
    else if (entry.choices.length > 0) undecided.push(entry);
  }
  const chooser = new KeyChooser(undecided.map(({ choices }) => choices));
  for (const { id, choices } of undecided) {
    const { index, keys } = chooser.choose(choices);
    const { branch } = choices[index];
    const entry = {
      id,
      domain: undefined,
      choices: keys.length > MAX_KEYS_TO_SPLIT ? [] : choices.toSpliced(index, 1),
    };
    for (const text of keys) {
      if (isTextBranch(branch)) tree.grams.add(text);
      edges.add(branch, text, entry);
    }
  }
  return edges;
}

/** The edges of one node, by number. Nearly all lead to one rule, and those take no object of their own. */
class Edges {
  readonly index: HashIndex;
  readonly branches: BranchName[] = [];
  readonly firsts: Entry[] = [];
  readonly shared = new Map<number, { readonly text: string; readonly entries: Entry[] }>();
  usedBranches = 0;
  readonly #node: number;

  constructor(node: number, expected: number) {
    this.#node = node;
    this.index = new HashIndex(expected);
  }

  /** Two keys with one hash share an edge. */
  add(branch: BranchName, text: string, entry: Entry): void {
    this.usedBranches |= BRANCH[branch];
    const edge = this.index.numberOf(edgeHash(this.#node, BRANCH[branch], keyOf(branch, text)));
    if (edge === this.firsts.length) {
      this.branches.push(branch);
      this.firsts.push(entry);
      return;
    }
    const entries = this.shared.get(edge)?.entries ?? [this.firsts[edge]];
    if (entries.at(-1) !== entry && entries.push(entry) === 2) this.shared.set(edge, { text, entries });
  }
}

import type { OutlineNode } from '../../../runtime/engine/format/format.ts';
import {
  BRANCH,
  type BranchName,
  edgeHash,
  OPTIONAL_ROOT_NAMES,
  ROOT_NAMES,
  type RootName,
} from '../../../runtime/engine/format/keys.ts';
import type { TreeNode } from './build-tree.ts';
import { IntList } from './int-list.ts';
import { isTextBranch } from './key-chooser.ts';

/** The tree of all files, before its edges are laid out as a hash table. */
export interface Tree {
  readonly roots: Partial<Record<RootName, number>>;
  readonly nodes: IntList;
  /** Side by side, for each edge. A value is twice a rule's id, or twice a node's offset plus one. */
  readonly edgeHashes: IntList;
  readonly edgeValues: IntList;
  /** The keys of the edges on text branches. */
  readonly gramKeys: IntList;
  readonly outline: OutlineNode[];
}

interface FileTree {
  readonly roots: ReadonlyMap<RootName, TreeNode>;
  /** The id that the file's first rule has in the bundle. */
  readonly firstRule: number;
}

/**
 * Merges the files' roots by name. Below the roots each file keeps its own nodes, so a change in one file moves the
 * rules of no other. A walk follows every edge that has its key.
 */
export function joinTrees(files: readonly FileTree[]): Tree {
  const edgeCount = files.flatMap(({ roots }) => [...roots.values()]).reduce((sum, node) => sum + countEdges(node), 0);
  const tree: Tree = {
    roots: {},
    nodes: new IntList(),
    edgeHashes: new IntList(edgeCount),
    edgeValues: new IntList(edgeCount),
    gramKeys: new IntList(),
    outline: [],
  };
  const optional = OPTIONAL_ROOT_NAMES.filter((root) => files.some(({ roots }) => roots.has(root)));
  for (const root of [...ROOT_NAMES, ...optional]) {
    const parts = files.flatMap(({ roots, firstRule }) => {
      const node = roots.get(root);
      return node ? { node, firstRule } : [];
    });
    tree.roots[root] = addNode(tree, parts, [null, null, root]);
  }
  return tree;
}

function countEdges({ edges }: TreeNode): number {
  let count = 0;
  for (const { keys, children } of edges) {
    count += children.reduce((sum, { node }) => sum + 1 + countEdges(node), keys.length);
  }
  return count;
}

type Part = { readonly node: TreeNode; readonly firstRule: number };
type Place = readonly [parent: number | null, branch: BranchName | null, key: string];

/** Writes one node with the rules and edges of all the parts, and gives its offset. */
function addNode(tree: Tree, parts: readonly Part[], place: Place): number {
  const { nodes } = tree;
  const offset = nodes.length;
  nodes.push(parts.reduce((sum, { node }) => sum | node.branches, 0));
  nodes.push(parts.reduce((sum, { node }) => sum + node.rules.length, 0));
  for (const { node, firstRule } of parts) for (const id of node.rules) nodes.push(firstRule + id);

  const leaves: Partial<Record<BranchName, number>> = {};
  tree.outline.push([offset, ...place, leaves]);
  for (const { node, firstRule } of parts) {
    for (const { branch, keys, rules, children } of node.edges) {
      if (keys.length > 0) leaves[branch] = (leaves[branch] ?? 0) + keys.length;
      addEdges(tree, offset, branch, keys, rules, 2 * firstRule);
      const childKeys = Int32Array.from(children, ({ key }) => key);
      const childOffsets = Int32Array.from(children, ({ node, text }) =>
        addNode(tree, [{ node, firstRule }], [offset, branch, text]),
      );
      addEdges(tree, offset, branch, childKeys, childOffsets, 1);
    }
  }
  return offset;
}

/** The value of each edge is twice its target plus `base`. */
function addEdges(
  tree: Tree,
  from: number,
  branch: BranchName,
  keys: Int32Array,
  targets: Int32Array,
  base: number,
): void {
  const { edgeHashes, edgeValues, gramKeys } = tree;
  const [bit, isText] = [BRANCH[branch], isTextBranch(branch)];
  for (let at = 0; at < keys.length; at++) {
    edgeHashes.push(edgeHash(from, bit, keys[at]));
    edgeValues.push(2 * targets[at] + base);
    if (isText) gramKeys.push(keys[at]);
  }
}

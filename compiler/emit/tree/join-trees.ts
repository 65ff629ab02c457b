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

export interface FileTree {
  readonly roots: ReadonlyMap<RootName, TreeNode>;
  /** The id that the file's first rule has in the bundle. */
  readonly firstRule: number;
}

/**
 * Merges the files' roots by name. Below the roots each file keeps its own nodes, so a change in one file moves the
 * rules of no other. A walk follows every edge that has its key.
 */
export function joinTrees(files: readonly FileTree[]): Tree {
  const tree: Tree = {
    roots: {},
    nodes: new IntList(),
    edgeHashes: new IntList(),
    edgeValues: new IntList(),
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

type Part = { readonly node: TreeNode; readonly firstRule: number };
type Place = readonly [parent: number | null, branch: BranchName | null, key: string];

/** Writes one node with the rules and edges of all the parts, and gives its offset. */
function addNode(tree: Tree, parts: readonly Part[], place: Place): number {
  const { nodes, edgeHashes, edgeValues, gramKeys } = tree;
  const offset = nodes.length;
  nodes.push(parts.reduce((sum, { node }) => sum | node.branches, 0));
  nodes.push(parts.reduce((sum, { node }) => sum + node.rules.length, 0));
  for (const { node, firstRule } of parts) for (const id of node.rules) nodes.push(firstRule + id);

  const leaves: Partial<Record<BranchName, number>> = {};
  tree.outline.push([offset, ...place, leaves]);
  for (const { node, firstRule } of parts) {
    for (const { branch, keys, rules, children } of node.edges) {
      const [bit, isText] = [BRANCH[branch], isTextBranch(branch)];
      const addEdge = (key: number, value: number): void => {
        edgeHashes.push(edgeHash(offset, bit, key));
        edgeValues.push(value);
        if (isText) gramKeys.push(key);
      };
      if (keys.length > 0) leaves[branch] = (leaves[branch] ?? 0) + keys.length;
      for (let at = 0; at < keys.length; at++) addEdge(keys[at], 2 * (firstRule + rules[at]));
      for (const child of children) {
        addEdge(child.key, 2 * addNode(tree, [{ node: child.node, firstRule }], [offset, branch, child.text]) + 1);
      }
    }
  }
  return offset;
}

import { fieldsOf } from './fields.ts';
import type { AstNode, NodeKind, NodeOf } from './node.ts';

/** `parents` runs from the root down, and holds only during the call. Returning `false` skips the node's children. */
type Visit<Node> = (node: Node, parents: readonly AstNode[]) => unknown;

/** A function for each kind of interest. `enter` and `leave` are called for every node. */
export type Visitor = { readonly [Kind in NodeKind]?: Visit<NodeOf<Kind>> } & {
  readonly enter?: Visit<AstNode>;
  readonly leave?: Visit<AstNode>;
};

/** Walks a tree, parents before their children. A file's comments come after its other nodes. */
export function visit(root: AstNode, visitor: Visitor): void {
  const parents: AstNode[] = [];
  const walk = (node: AstNode): void => {
    const forKind = visitor[node.kind] as Visit<AstNode> | undefined;
    const answers = [visitor.enter?.(node, parents), forKind?.(node, parents)];
    if (!answers.includes(false)) {
      parents.push(node);
      for (const child of childrenOf(node)) walk(child);
      parents.pop();
    }
    visitor.leave?.(node, parents);
  };
  walk(root);
}

function childrenOf(node: AstNode): AstNode[] {
  return fieldsOf(node.kind).flatMap(([name, field]) => ('kinds' in field ? (Reflect.get(node, name) ?? []) : []));
}

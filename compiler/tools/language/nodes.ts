import { FIELDS, fieldsOf } from '../../../grammar/tree/fields.ts';
import type { AstNode, NodeKind } from '../../../grammar/tree/node.ts';

const CHILD_FIELDS = new Map(
  (Object.keys(FIELDS) as NodeKind[]).map((kind) => [
    kind,
    fieldsOf(kind).flatMap(([name, field]) => ('kinds' in field ? name : [])),
  ]),
);

/** Unlike `visit` it allocates nothing, which matters where a keystroke touches half a million nodes. */
export function forEachChild(node: AstNode, use: (child: AstNode) => void): void {
  for (const name of CHILD_FIELDS.get(node.kind) ?? []) {
    const held: AstNode | AstNode[] | undefined = Reflect.get(node, name);
    if (Array.isArray(held)) for (const child of held) use(child);
    else if (held) use(held);
  }
}

/** The nodes that hold an offset, from the root down. A node that ends there counts unless another starts there. */
export function nodesAt(root: AstNode, offset: number): AstNode[] {
  let found: AstNode | undefined;
  forEachChild(root, (child) => {
    if (child.start <= offset && (offset < child.end || (offset === child.end && !found))) found = child;
  });
  return found ? [root, ...nodesAt(found, offset)] : [root];
}

import type { ActionsFile } from '../actions/ast.ts';
import type { ConfigFile } from '../config/ast.ts';
import type { FilterFile } from '../filters/ast.ts';
import type { ListFile } from '../lists/ast.ts';
import type { TrustFile } from '../trust/ast.ts';

export type FileNode = ActionsFile | FilterFile | ConfigFile | TrustFile | ListFile;

/** The nodes that a field holds, alone or in a list. */
export type NodesIn<Field> = Field extends readonly (infer Item)[]
  ? NodesIn<Item>
  : Field extends { readonly kind: string }
    ? Field
    : never;

type ChildOf<Node> = Node extends unknown ? NodesIn<Node[keyof Node]> : never;
type WithDescendants<Found, Fresh> = [Fresh] extends [never]
  ? Found
  : WithDescendants<Found | Fresh, Exclude<ChildOf<Fresh>, Found | Fresh>>;

/** Every node that can occur in a file's tree. A new kind joins by itself, and the table of fields must then list it. */
export type AstNode = WithDescendants<never, FileNode>;

export type NodeKind = AstNode['kind'];
export type NodeOf<Kind extends NodeKind> = Extract<AstNode, { readonly kind: Kind }>;

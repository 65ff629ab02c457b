import type { ListedName, NetworkRule } from '../../../grammar/lists/ast.ts';
import type { ListRule } from '../model.ts';

/** Blocks one name, without conditions. A list has a rule for each line, so this keeps only what its node does not. */
export class NameRule implements ListRule {
  constructor(
    readonly node: (ListedName | NetworkRule) & { readonly name: string },
    readonly subdomains: boolean,
  ) {}

  get kind(): 'list' {
    return 'list';
  }

  get domain(): string {
    return this.node.name;
  }
}

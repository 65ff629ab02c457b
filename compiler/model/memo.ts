import type { Diagnostic } from '../../grammar/source/diagnostic.ts';

/**
 * Remembers the result and the diagnostics of a pass over syntax trees. A `ParseCache` gives an unchanged file the same
 * tree in each compile, so the pass is not repeated for it. An entry is freed together with its tree.
 */
export class Memo<Result> {
  private readonly entries = new WeakMap<object, { inputs: readonly unknown[]; result: Result; found: Diagnostic[] }>();

  /** `inputs` must hold everything else that `compute` depends on. They are compared by identity. */
  get(
    tree: object,
    inputs: readonly unknown[],
    diagnostics: Diagnostic[],
    compute: (found: Diagnostic[]) => Result,
  ): Result {
    let entry = this.entries.get(tree);
    if (entry?.inputs.length !== inputs.length || entry.inputs.some((input, index) => input !== inputs[index])) {
      const found: Diagnostic[] = [];
      entry = { inputs, result: compute(found), found };
      this.entries.set(tree, entry);
    }
    for (const diagnostic of entry.found) diagnostics.push(diagnostic);
    return entry.result;
  }
}

import type { ListFile } from '../../grammar/lists/ast.ts';
import { parseListSource } from '../load/list-grammar.ts';
import { MemoryBudget } from '../load/memory-budget.ts';
import { decodeInput } from '../load/parse-input.ts';

/** Parses a download, and gives the text of its rules. Throws, with the cause, if it is no list. */
export function readListRules(
  bytes: Uint8Array,
  parent: ListFile | undefined,
  budget = new MemoryBudget(),
): { ast: ListFile; rules: string[] } {
  const { source } = decodeInput(bytes, 'the download', 'list');
  budget.charge('list', source);
  const { ast, diagnostics } = parseListSource(source, { parent });
  const error = diagnostics.find(({ severity }) => severity === 'error');
  if (error) throw new Error(error.message);
  const rules = ast.lines.filter(({ kind }) => kind !== 'BadLine').map((line) => source.slice(line));
  if (rules.length === 0 && ast.lines.length > 0) throw new Error('this is no block list: none of its lines is a rule');
  return { ast, rules };
}

/** How many rules are only in `after`, and how many only in `before`. */
export function countChanges(before: readonly string[], after: readonly string[]): { added: number; removed: number } {
  const [old, fresh] = [new Set(before), new Set(after)];
  let added = 0;
  for (const rule of fresh) if (!old.has(rule)) added++;
  return { added, removed: old.size - (fresh.size - added) };
}

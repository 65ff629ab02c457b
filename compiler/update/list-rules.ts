import type { ListFile } from '../../grammar/lists/ast.ts';
import { parseListSource } from '../../grammar/lists/parse-list.ts';
import { diagnosticsOfPart } from '../load/includes.ts';
import { MemoryBudget } from '../load/memory-budget.ts';
import { decodeInput } from '../load/parse-input.ts';

interface ParsedDownload {
  readonly ast: ListFile;
  /** The text of each rule. */
  readonly rules: string[];
  /** Set if the download is not a block list, and says why. */
  readonly fault: string | undefined;
}

export function parseDownload(bytes: Uint8Array, isIncluded: boolean, budget = new MemoryBudget()): ParsedDownload {
  const { source } = decodeInput(bytes, 'the download', 'list');
  budget.charge('list', source);
  const parsed = parseListSource(source);
  const { ast } = parsed;
  const lines = ast.lines.filter(({ kind }) => kind !== 'IgnoredLine');
  const rules = lines.filter(({ kind }) => kind !== 'BadLine').map((line) => source.slice(line));
  const error = (isIncluded ? diagnosticsOfPart(parsed) : parsed.diagnostics).find(
    ({ severity }) => severity === 'error',
  );
  const unreadable =
    rules.length === 0 && lines.length > 0 ? 'this is no block list: none of its lines is a rule' : undefined;
  return { ast, rules, fault: error?.message ?? unreadable };
}

/** How many rules are only in `after`, and how many only in `before`. */
export function countChanges(before: readonly string[], after: readonly string[]): { added: number; removed: number } {
  const [old, fresh] = [new Set(before), new Set(after)];
  let added = 0;
  for (const rule of fresh) if (!old.has(rule)) added++;
  return { added, removed: old.size - (fresh.size - added) };
}

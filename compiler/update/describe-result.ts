import { counted } from '../tools/report/terminal.ts';
import type { ListResult } from './update-list.ts';

/** What became of a list, in one line for a terminal or a log. */
export function describeResult(result: ListResult): string {
  if (result.outcome === 'failed') {
    return `${result.name}: failed: ${result.cause}${result.hasCopy ? '; the old copy stays in force' : ''}`;
  }
  const { name, outcome, rules, changes } = result;
  const difference = changes
    ? ` (${counted(changes.added, 'added', 'added')}, ${counted(changes.removed, 'removed', 'removed')})`
    : '';
  return `${name}: ${outcome}, ${counted(rules, 'rule')}${difference}`;
}

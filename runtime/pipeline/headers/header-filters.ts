import { Budget } from '../../base/budget.ts';
import { hideCredentials } from '../../base/secrets.ts';
import { checkHeadBudget } from '../../engine/filters/head-budget.ts';
import { REQUEST_BUDGET_MS } from '../../engine/regex/budgets.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { variablesOf } from '../exchange/variables.ts';

type HeaderFilter = 'client-header-filter' | 'server-header-filter';

const LINE_END = /[\r\n]+/;

/** Whether any filter of this kind is to run. */
export function filtersHeaders(exchange: Exchange, kind: HeaderFilter): boolean {
  return exchange.actions.on[kind] !== undefined && exchange.filtering;
}

/** Runs the filters on each line by itself. A line may vanish or become several, but none holds a line end. */
export function filterLines(exchange: Exchange, kind: HeaderFilter, lines: readonly string[]): string[] {
  const budget = new Budget(REQUEST_BUDGET_MS);
  return lines.flatMap((line) => {
    const filtered = filterLine(exchange, kind, line);
    checkHeadBudget(budget);
    if (filtered === line) return line;
    // Privoxy's strings end at a NUL.
    return filtered.split('\0', 1)[0].split(LINE_END).filter(Boolean);
  });
}

function filterLine(exchange: Exchange, kind: HeaderFilter, original: string): string {
  const { ruleset, log } = exchange.environment;
  const variables = variablesOf(exchange);
  let line = original;
  for (const name of exchange.actions.on[kind] ?? []) {
    const result = ruleset.filters.filterLine(kind, name, line, variables, exchange.skippedFilters);
    if (result === undefined) continue;
    log.filter?.(`'${name}' turned '${hideCredentials(line)}' into '${hideCredentials(result)}'`);
    line = result;
    if (line === '') break;
  }
  return line;
}

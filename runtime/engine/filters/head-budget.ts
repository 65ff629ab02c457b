import type { Budget } from '../../base/budget.ts';

/**
 * Call this after each line, with a budget of `REQUEST_BUDGET_MS` for the head. Each regex has a budget for one line, but
 * a head may have a thousand. Such a head is refused, since forwarding the rest unfiltered would bypass the rules.
 */
export function checkHeadBudget(budget: Budget): void {
  if (budget.isSpent()) throw new Error('the taggers or header filters took too long over this head');
}

// How much CPU time regexes get. docs/reference/limits.md repeats these figures.

import { Budget } from '../../base/budget.ts';

/** For one regex on a URL, a tag or a header line, which holds up the event loop. */
export const LINE_BUDGET_MS = 100;
/** For one job on one body, on a filter thread. */
export const BODY_BUDGET_MS = 2000;
/** The same while a host is sending one runaway body after another. */
export const REDUCED_BODY_BUDGET_MS = 100;
/** For all the rules on one URL, or all the taggers or filters on one head. */
export const REQUEST_BUDGET_MS = 500;
/** Once for each regex, for V8 to compile it. */
export const WARM_UP_BUDGET_MS = 2000;

// A budget grows with the input, faster than the time of any ordinary regex that does not backtrack.
const MS_PER_BYTE = 0.002;
export const MS_PER_MATCH = 0.01;

/** `linear` says that the compiler has proved the job's time to be linear. Such a job is never given up. */
export const regexBudget = (baseMs: number, subjectLength: number, linear = false): Budget =>
  new Budget(linear ? Number.POSITIVE_INFINITY : baseMs + subjectLength * MS_PER_BYTE);

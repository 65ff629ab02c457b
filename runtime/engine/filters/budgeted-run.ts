import { reasonOf } from '../regex/guarded-regex.ts';
import { withTimeLimit } from '../regex/time-limit.ts';
import type { PlannedFilter } from './body-plan.ts';
import type { BodyRun } from './body-run.ts';

/** For one filter on one body. */
const BODY_BUDGET_MS = 2000;
/** V8 is much faster than RE2 unless it backtracks badly, so it has this long before RE2 is asked. */
const V8_TRIAL_MS = 100;

/** Runs what is left of each filter within its budget, and says which filters gave up. This blocks the thread. */
export function finishWithinBudget(run: BodyRun, plan: readonly PlannedFilter[]): string[] {
  const complaints: string[] = [];
  for (let filter = run.progress.filter; filter < plan.length; filter++) {
    try {
      finishFilter(run, filter);
    } catch (error) {
      const { kind, name } = plan[filter].program;
      complaints.push(`${kind} ${name} gave up at job ${run.progress.job + 1}: ${reasonOf(error)}`);
      run.skipTo(filter + 1);
    }
  }
  return complaints;
}

function finishFilter(run: BodyRun, filter: number): void {
  const deadline = performance.now() + BODY_BUDGET_MS;
  while (run.nextJob(filter)) {
    try {
      withTimeLimit(V8_TRIAL_MS, () => run.runJobs(filter));
    } catch (error) {
      const job = run.nextJob(filter);
      if (!job) return;
      if (performance.now() >= deadline) throw error;
      const { linear } = job.regex;
      withTimeLimit(deadline - performance.now(), () => run.runJob(job, linear));
    }
  }
}

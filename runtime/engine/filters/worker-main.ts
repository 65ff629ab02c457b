// The program of a filter thread. `npm run generate` bundles it into worker-source.generated.js.
import { parentPort } from 'node:worker_threads';
import type { JobVariables } from '../regex/variables.ts';
import { BodyPlanner } from './body-plan.ts';
import { BodyRun, type JobFailure, type Progress } from './body-run.ts';
import type { FilterProgram } from './program.ts';

export interface WorkerTask {
  /** A filter is sent whole once, and after that as its number, counted in the order of arrival. */
  readonly filters: readonly (FilterProgram | number)[];
  readonly progress: Progress;
  readonly variables: JobVariables;
  /** For each job. */
  readonly budgetMs: number;
}

export interface WorkerReply {
  readonly progress: Progress;
  readonly failures: readonly JobFailure[];
}

const received: FilterProgram[] = [];
const planner = new BodyPlanner();

parentPort?.on('message', ({ filters, progress, variables, budgetMs }: WorkerTask) => {
  const plan = planner.plan(
    filters.map((filter) => received[typeof filter === 'number' ? filter : received.push(filter) - 1]),
  );
  const run = new BodyRun(plan, progress, variables);
  const failures = run.runWithBudgets(budgetMs);
  parentPort?.postMessage({ progress: run.progress, failures } satisfies WorkerReply);
});

// The program of a filter thread. `npm run generate` bundles it into worker-source.generated.js.
import { parentPort } from 'node:worker_threads';
import type { JobVariables } from '../regex/variables.ts';
import { BodyPlanner } from './body-plan.ts';
import { BodyRun, type FilterProgress, type JobFailure } from './body-run.ts';
import type { FilterProgram } from './program.ts';

export interface WorkerTask {
  /** A filter is sent whole once, and after that as its number, counted in the order of arrival. */
  readonly filters: readonly (FilterProgram | number)[];
  readonly progress: FilterProgress;
  readonly variables: JobVariables;
  /** For each job. */
  readonly budgetMs: number;
}

export interface WorkerReply {
  readonly progress: FilterProgress;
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
  const reply: WorkerReply = { progress: run.progress, failures };
  // A finished body shares its memory with nothing, and copying it would leave twice its size as garbage.
  parentPort?.postMessage(reply, [reply.progress.body.buffer as ArrayBuffer]);
});

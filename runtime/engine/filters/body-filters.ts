import { Semaphore } from '../../base/semaphore.ts';
import { reportBudgetSpent } from '../regex/budget-events.ts';
import { reasonOf } from '../regex/guarded-regex.ts';
import type { JobVariables } from '../regex/variables.ts';
import { BodyPlanner } from './body-plan.ts';
import { BodyRun, type Progress } from './body-run.ts';
import { asBuffer } from './body-text.ts';
import { FilterThread } from './filter-thread.ts';
import type { FilterProgram } from './program.ts';
import { SharedTimeLimit } from './shared-time-limit.ts';

/** How long bodies may hold up one turn of the event loop. A body that needs more by itself moves to a thread. */
const INLINE_MS = 40;
/** The same while all threads are at work, when a crowd of slow bodies may be on its way. */
const INLINE_MS_WHEN_BUSY = 5;
/** Those threads can keep the event loop off the processor for that long, and a quick body must not queue behind them. */
const INLINE_TRIES_WHEN_BUSY = 6;
/** Larger bodies go straight to a thread. */
const MAX_INLINE_BYTES = 4 * 1024 * 1024;
/** A smaller body is scanned with no time limit, which saves the cost of one if no job can match. */
const MAX_UNTIMED_SCAN_BYTES = 256 * 1024;
const MAX_THREADS = 3;
const LONGEST_WAIT_FOR_THREAD_MS = 10_000;

/** Runs body filters: on the event loop while that is quick, as it nearly always is, and otherwise on a thread. */
export class BodyFilters {
  private readonly planner = new BodyPlanner();
  private readonly turns = new Semaphore(MAX_THREADS, LONGEST_WAIT_FOR_THREAD_MS);
  private readonly inline = new SharedTimeLimit(() => (this.turns.full ? INLINE_MS_WHEN_BUSY : INLINE_MS));
  private idleThreads: FilterThread[] = [];

  async apply(filters: readonly FilterProgram[], body: Buffer, variables: JobVariables): Promise<Buffer | undefined> {
    const start: Progress = { body, filter: 0, job: 0, matched: false };
    if (body.length > MAX_INLINE_BYTES) return this.finishOnThread(filters, start, variables);
    const run = new BodyRun(this.planner.plan(filters), start, variables);
    if (body.length <= MAX_UNTIMED_SCAN_BYTES && !run.nextJob()) return undefined;
    const work = (): void => {
      run.runJobs();
      run.finish();
    };
    for (let tries = 1; !(await this.inline.run(work)); tries++) {
      // If the work ended in a fault, the thread will meet it again and report it.
      if (!this.turns.full || tries === INLINE_TRIES_WHEN_BUSY)
        return this.finishOnThread(filters, run.progress, variables);
    }
    return resultOf(run.progress);
  }

  private async finishOnThread(
    filters: readonly FilterProgram[],
    progress: Progress,
    variables: JobVariables,
  ): Promise<Buffer | undefined> {
    try {
      const reply = await this.turns.run(async () => {
        this.idleThreads = this.idleThreads.filter(({ ended }) => !ended);
        const thread = this.idleThreads.pop() ?? new FilterThread();
        const answer = await thread.finish(filters, progress, variables);
        this.idleThreads.push(thread);
        return answer;
      });
      for (const complaint of reply.complaints) reportBudgetSpent(complaint);
      return resultOf(reply.progress);
    } catch (error) {
      const unfinished = filters.slice(progress.filter).map(({ name }) => name);
      reportBudgetSpent(`the filters ${unfinished.join(', ')} gave up: ${reasonOf(error)}`);
      return resultOf(progress);
    }
  }
}

const resultOf = ({ body, matched }: Progress): Buffer | undefined => (matched ? asBuffer(body) : undefined);

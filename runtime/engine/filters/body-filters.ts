import type { SkippedFilter } from '../../message/request-record.ts';
import { reportBudgetSpent } from '../regex/budget-events.ts';
import { reasonOf } from '../regex/guarded-regex.ts';
import type { JobVariables } from '../regex/variables.ts';
import { BodyPlanner } from './body-plan.ts';
import { BodyRun, type Progress } from './body-run.ts';
import { asBuffer } from './body-text.ts';
import { InlineScheduler } from './inline-scheduler.ts';
import type { FilterProgram } from './program.ts';
import { noteSkipped } from './skipped.ts';
import { ThreadPool } from './thread-pool.ts';

// These figures decide only where a body is filtered, never what comes out.

/** How long bodies may hold up one iteration of the event loop. */
const SLICE_MS = 40;
/** The same while threads are at work, when many more slow bodies may be on their way. */
const SLICE_MS_WHEN_BUSY = 5;
/** A body that is unfinished after this much CPU time moves to a thread. */
const MAX_INLINE_CPU_MS = 20;
/** Larger bodies go straight to a thread. */
const MAX_INLINE_BYTES = 4 * 1024 * 1024;
/** A smaller body is scanned with no watchdog, which saves the cost of one if no job can match. */
const MAX_UNTIMED_SCAN_BYTES = 256 * 1024;

/** Runs body filters: on the event loop while that is quick, as it nearly always is, and otherwise on a thread. */
export class BodyFilters {
  private readonly planner = new BodyPlanner();
  private readonly threads = new ThreadPool();
  private readonly inline = new InlineScheduler(
    () => (this.threads.busy ? SLICE_MS_WHEN_BUSY : SLICE_MS),
    MAX_INLINE_CPU_MS,
  );

  async apply(
    filters: readonly FilterProgram[],
    body: Buffer,
    variables: JobVariables,
    skipped?: SkippedFilter[],
  ): Promise<Buffer | undefined> {
    const start: Progress = { body, filter: 0, job: 0, matched: false };
    if (body.length > MAX_INLINE_BYTES) return this.finishOnThread(filters, start, variables, skipped);
    const run = new BodyRun(this.planner.plan(filters), start, variables);
    if (body.length <= MAX_UNTIMED_SCAN_BYTES && !run.nextJob()) return undefined;
    if (await this.inline.run(() => run.runUnguarded())) return resultOf(run.progress);
    // If a job threw, the thread will meet the same error and report it.
    return this.finishOnThread(filters, run.progress, variables, skipped);
  }

  private async finishOnThread(
    filters: readonly FilterProgram[],
    progress: Progress,
    variables: JobVariables,
    skipped: SkippedFilter[] | undefined,
  ): Promise<Buffer | undefined> {
    try {
      const reply = await this.threads.finish(filters, progress, variables);
      for (const { filter, job, reason } of reply.failures) {
        const { kind, name } = filters[filter];
        reportBudgetSpent(`${kind} ${name} gave up at job ${job + 1}: ${reason}`);
        noteSkipped(skipped, name, `job ${job + 1}: ${reason}`);
      }
      return resultOf(reply.progress);
    } catch (error) {
      const unfinished = filters.slice(progress.filter).map(({ name }) => name);
      reportBudgetSpent(`the filters ${unfinished.join(', ')} gave up: ${reasonOf(error)}`);
      for (const name of unfinished) noteSkipped(skipped, name, reasonOf(error));
      return resultOf(progress);
    }
  }
}

const resultOf = ({ body, matched }: Progress): Buffer | undefined => (matched ? asBuffer(body) : undefined);

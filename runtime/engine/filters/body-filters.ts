import { asBuffer } from '../../base/as-buffer.ts';
import { Semaphore } from '../../base/semaphore.ts';
import type { SkippedFilter } from '../../message/request-record.ts';
import { reportBudgetSpent } from '../regex/budget-events.ts';
import { reasonOf } from '../regex/guarded-regex.ts';
import type { JobVariables } from '../regex/variables.ts';
import { BodyPlanner } from './body-plan.ts';
import { BodyRun, type FilterProgress } from './body-run.ts';
import { InlineScheduler } from './inline-scheduler.ts';
import type { FilterProgram } from './program.ts';
import { noteSkipped } from './skipped.ts';
import { ThreadPool } from './thread-pool.ts';

/** Larger bodies go straight to a thread. */
const MAX_INLINE_BYTES = 4 * 1024 * 1024;
/** A body that is being filtered takes three times its size, so of the large ones only a few are filtered at once. */
const LARGE_BYTES = 1024 * 1024;
const MAX_LARGE_BYTES_AT_ONCE = 6 * 1024 * 1024;
/** A body is scanned in steps of this size, with no watchdog, which saves the cost of one if no job can match. */
const SCAN_STEP_BYTES = 128 * 1024;

/** Runs body filters: on the event loop while that is quick, as it nearly always is, and otherwise on a thread. */
export class BodyFilters {
  private readonly planner = new BodyPlanner();
  private readonly threads = new ThreadPool();
  private readonly inline = new InlineScheduler(() => this.threads.busy);
  private readonly largeBodies = new Semaphore(MAX_LARGE_BYTES_AT_ONCE);

  async apply(
    filters: readonly FilterProgram[],
    body: Buffer,
    variables: JobVariables,
    skipped?: SkippedFilter[],
  ): Promise<Buffer | undefined> {
    const start: FilterProgress = { body, filter: 0, job: 0, matched: false };
    if (body.length > MAX_INLINE_BYTES) return this.finishOnThread(filters, start, variables, skipped);
    const attempt = () => this.runInline(filters, start, variables);
    const { finished, progress } =
      body.length > LARGE_BYTES ? await this.largeBodies.run(attempt, body.length) : await attempt();
    // If a job threw, the thread will meet the same error and report it.
    return finished ? resultOf(progress) : this.finishOnThread(filters, progress, variables, skipped);
  }

  private async runInline(
    filters: readonly FilterProgram[],
    start: FilterProgress,
    variables: JobVariables,
  ): Promise<{ finished: boolean; progress: FilterProgress }> {
    const run = new BodyRun(this.planner.plan(filters), start, variables);
    for (const _ of run.scanInSteps(SCAN_STEP_BYTES)) await new Promise(setImmediate);
    const finished = !run.nextJob() || (await this.inline.run(() => run.runUnguarded()));
    return { finished, progress: run.progress };
  }

  private async finishOnThread(
    filters: readonly FilterProgram[],
    progress: FilterProgress,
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

const resultOf = ({ body, matched }: FilterProgress): Buffer | undefined => (matched ? asBuffer(body) : undefined);

import { asBuffer } from '../../base/as-buffer.ts';
import { reasonOf } from '../regex/guarded-regex.ts';
import type { JobVariables } from '../regex/variables.ts';
import { BodyEditor, type PartialOutput } from './body-editor.ts';
import type { BodyJob } from './body-job.ts';
import type { PlannedFilter } from './body-plan.ts';
import { BodyText } from './body-text.ts';

/** How far a body has got through a list of filters: plain data, which can move to another thread. */
export interface FilterProgress {
  readonly body: Uint8Array;
  /** The next job, as indexes into the list and into that filter. */
  readonly filter: number;
  readonly job: number;
  readonly matched: boolean;
  /** What that job has written so far, if it was interrupted. */
  readonly partial?: PartialOutput;
}

/** A job that gave up, and with it the rest of its filter. */
export interface JobFailure {
  readonly filter: number;
  readonly job: number;
  readonly reason: string;
}

interface State extends Pick<FilterProgress, 'filter' | 'job' | 'matched'> {
  readonly text: BodyText;
  /** The output of the job that is under way. */
  readonly editor?: BodyEditor;
}

/**
 * Takes a body through its filters, job by job. A watchdog may stop it at any instruction, so its state changes in single
 * assignments, and it resumes after the last match.
 */
export class BodyRun {
  private readonly plan: readonly PlannedFilter[];
  private readonly variables: JobVariables;
  private state: State;

  constructor(plan: readonly PlannedFilter[], progress: FilterProgress, variables: JobVariables) {
    const { body, filter, job, matched, partial } = progress;
    const text = new BodyText(asBuffer(body));
    this.plan = plan;
    this.variables = variables;
    this.state = { text, filter, job, matched, editor: partial && new BodyEditor(text, partial) };
  }

  get progress(): FilterProgress {
    const { text, filter, job, matched, editor } = this.state;
    return { body: text.bytes, filter, job, matched, partial: editor?.partial() };
  }

  /** Does the scans that the first `nextJob` would do, and pauses between steps of `stepBytes`. */
  *scanInSteps(stepBytes: number): Generator<void> {
    const { text, matched } = this.state;
    for (let { filter } = this.state; filter < this.plan.length; filter++) {
      const { jobs, literalSet } = this.plan[filter];
      yield* text.scanInSteps(literalSet, stepBytes);
      if (jobs.some((job) => job.mayMatch(text))) return;
      this.state = { text, filter: filter + 1, job: 0, matched };
    }
  }

  /** Skips the jobs that cannot match, and returns the first that may. */
  nextJob(): BodyJob | undefined {
    const { text, matched, editor } = this.state;
    if (editor) return this.plan[this.state.filter].jobs[this.state.job];
    for (let { filter, job } = this.state; filter < this.plan.length; filter++, job = 0) {
      const { jobs } = this.plan[filter];
      while (job < jobs.length && !jobs[job].mayMatch(text)) job++;
      this.state = { text, filter, job, matched };
      if (job < jobs.length) return jobs[job];
    }
    return undefined;
  }

  /** Runs the remaining jobs with no limit, for a caller that has a watchdog. */
  runUnguarded(): void {
    for (let job = this.nextJob(); job; job = this.nextJob()) {
      this.completeJob(job.apply(this.editor(), this.variables, job.regex.unguarded));
    }
  }

  /** Runs the remaining jobs, each within its budget. This may block the thread for seconds. */
  runWithBudgets(budgetMs: number): JobFailure[] {
    const failures: JobFailure[] = [];
    for (let job = this.nextJob(); job; job = this.nextJob()) {
      try {
        this.runWithBudget(job, budgetMs);
      } catch (error) {
        const { text, filter, job: index, matched } = this.state;
        failures.push({ filter, job: index, reason: reasonOf(error) });
        this.state = { text, filter: filter + 1, job: 0, matched };
      }
    }
    return failures;
  }

  private runWithBudget(job: BodyJob, budgetMs: number): void {
    const editor = this.editor();
    this.completeJob(
      job.regex.withBudget(budgetMs, editor.original.length, (matcher, budget) =>
        job.apply(editor, this.variables, matcher, budget),
      ),
    );
  }

  private editor(): BodyEditor {
    const editor = this.state.editor ?? new BodyEditor(this.state.text);
    this.state = { ...this.state, editor };
    return editor;
  }

  private completeJob(result: BodyText | undefined): void {
    const { text, filter, job, matched } = this.state;
    this.state = { text: result ?? text, filter, job: job + 1, matched: matched || result !== undefined };
    if (result && result !== text) text.discard();
  }
}

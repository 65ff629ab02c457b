import type { Matcher } from '../regex/matcher.ts';
import type { JobVariables } from '../regex/variables.ts';
import type { BodyJob } from './body-job.ts';
import type { PlannedFilter } from './body-plan.ts';
import { asBuffer, BodyText } from './body-text.ts';

/** How far a body has got through a list of filters: plain data, which can move to another thread. */
export interface Progress {
  readonly body: Uint8Array;
  /** The next job, as positions in the list and in that filter. */
  readonly filter: number;
  readonly job: number;
  readonly matched: boolean;
}

type State = Omit<Progress, 'body'> & { readonly text: BodyText };

/**
 * Takes a body through its filters, job by job. A time limit may stop it at any instruction, so all its state changes
 * in one assignment: only the work of the job in hand can be lost.
 */
export class BodyRun {
  private readonly plan: readonly PlannedFilter[];
  private readonly variables: JobVariables;
  private state: State;

  constructor(plan: readonly PlannedFilter[], { body, filter, job, matched }: Progress, variables: JobVariables) {
    this.plan = plan;
    this.variables = variables;
    this.state = { text: new BodyText(asBuffer(body)), filter, job, matched };
  }

  get progress(): Progress {
    const { text, filter, job, matched } = this.state;
    return { body: text.bytes, filter, job, matched };
  }

  /** Passes over the jobs that cannot match, and gives the first that may, up to the end of `lastFilter`. */
  nextJob(lastFilter = this.plan.length - 1): BodyJob | undefined {
    const { text, matched } = this.state;
    for (let { filter, job } = this.state; filter <= lastFilter; filter++, job = 0) {
      const { jobs } = this.plan[filter];
      while (job < jobs.length && !jobs[job].mayMatch(text)) job++;
      this.state = { text, filter, job, matched };
      if (job < jobs.length) return jobs[job];
    }
    return undefined;
  }

  /** Runs the job that `nextJob` gave. */
  runJob(next: BodyJob, linear?: Matcher): void {
    const { text, filter, job, matched } = this.state;
    const result = next.apply(text, this.variables, linear);
    this.moveTo({ text: result ?? text, filter, job: job + 1, matched: matched || result !== undefined });
  }

  runJobs(lastFilter?: number): void {
    for (let job = this.nextJob(lastFilter); job; job = this.nextJob(lastFilter)) this.runJob(job);
  }

  skipTo(filter: number): void {
    this.state = { ...this.state, filter, job: 0 };
  }

  /** After the last job, frees the run's scratch buffer for the next body. */
  finish(): void {
    this.moveTo({ ...this.state, text: this.state.text.detached() });
  }

  private moveTo(state: State): void {
    const { text } = this.state;
    this.state = state;
    if (text !== state.text) text.discard();
  }
}

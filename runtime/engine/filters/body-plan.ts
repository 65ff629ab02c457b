import { BodyJob, rarestNeedsOf } from './body-job.ts';
import type { LiteralSet } from './literal-hits.ts';
import { LiteralScanner } from './literal-scanner.ts';
import type { FilterProgram } from './program.ts';

const MAX_PLANS = 64;
/** A filter with this many jobs has a scanner to itself, so that it is built once, whatever filters run beside it. */
const MANY_JOBS = 200;

export interface PlannedFilter {
  readonly program: FilterProgram;
  readonly jobs: readonly BodyJob[];
  readonly literalSet: LiteralSet;
}

/** Makes lists of filters ready to run, so that one scan of a body serves all their jobs. */
export class BodyPlanner {
  private readonly plans = new Map<string, readonly PlannedFilter[]>();
  private readonly largeFilters = new Map<FilterProgram, PlannedFilter>();

  plan(filters: readonly FilterProgram[]): readonly PlannedFilter[] {
    const key = filters.map(({ kind, name }) => `${kind} ${name}`).join('\n');
    const plan = this.plans.get(key) ?? this.build(filters);
    // A Map keeps its order, so the first key is the one that has been unused the longest.
    this.plans.delete(key);
    this.plans.set(key, plan);
    if (this.plans.size > MAX_PLANS) this.plans.delete(this.plans.keys().next().value ?? key);
    return plan;
  }

  private build(filters: readonly FilterProgram[]): PlannedFilter[] {
    const planSmall = sharingOneScan(filters.filter(({ jobs }) => jobs.length < MANY_JOBS));
    return filters.map((filter) => {
      if (filter.jobs.length < MANY_JOBS) return planSmall(filter);
      const planned = this.largeFilters.get(filter) ?? sharingOneScan([filter])(filter);
      this.largeFilters.set(filter, planned);
      return planned;
    });
  }
}

function sharingOneScan(filters: readonly FilterProgram[]): (filter: FilterProgram) => PlannedFilter {
  const jobs = filters.flatMap((filter) => filter.jobs);
  const located = new Set(jobs.flatMap((job) => [...(job.starts ?? []), ...(rarestNeedsOf(job) ?? [])]));
  const literals = [...new Set([...located, ...jobs.flatMap((job) => job.needs?.flat() ?? [])])];
  const numbers = new Map(literals.map((literal, number) => [literal, number]));
  const numberOf = (literal: string): number => numbers.get(literal) ?? 0;
  const literalSet = { scanner: new LiteralScanner(literals), locatedCount: located.size };
  return (program) => ({
    program,
    literalSet,
    jobs: program.jobs.map((job) => new BodyJob(job, literalSet, numberOf)),
  });
}

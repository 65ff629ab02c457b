import type { SkippedFilter } from '../../message/request-record.ts';
import { type Engine, engineOf } from '../regex/program.ts';
import { type JobVariables, NO_VARIABLES } from '../regex/variables.ts';
import { BodyFilters } from './body-filters.ts';
import { EXTERNAL_FILTER_MS, runCommand } from './external-filter.ts';
import { InitialIndex } from './initial-index.ts';
import { LineFilter } from './line-filter.ts';
import { LineIndex } from './line-index.ts';
import type { FilterKind, FilterProgram, FilterSection } from './program.ts';

export interface FilterSummary {
  readonly kind: FilterKind;
  readonly name: string;
  readonly description: string;
  /** One for each job. */
  readonly engines: readonly Engine[];
}

/**
 * The filters of a ruleset. A result of `undefined` always means that no job matched, or that there is no such filter.
 * A filter that gives up is added to `skipped`.
 */
export interface FilterLibrary {
  has(kind: FilterKind, name: string): boolean;
  list(): FilterSummary[];
  /** Those of `names`, in order, that may match the line. Pass the same array each time: it is indexed once. */
  candidates(kind: FilterKind, names: readonly string[], line: string): readonly string[];
  /** Runs a header filter or tagger on one line. */
  filterLine(
    kind: FilterKind,
    name: string,
    line: string,
    variables: JobVariables,
    skipped?: SkippedFilter[],
  ): string | undefined;
  /** Runs filters in order. It never rejects, and leaves `body` as it is. The result may be a view of `body`. */
  filterBody(
    kind: FilterKind,
    names: readonly string[],
    body: Buffer,
    variables: JobVariables,
    skipped?: SkippedFilter[],
  ): Promise<Buffer | undefined>;
  /** Runs the job of `+redirect{text}`. */
  redirect(text: string, url: string, skipped?: SkippedFilter[]): string | undefined;
  /** Rejects if the command cannot start, takes too long, or writes more than `maxBytes`. */
  runExternal(name: string, body: Buffer, variables: JobVariables, maxBytes: number): Promise<Buffer | undefined>;
}

export function createFilterLibrary({ filters, redirects }: FilterSection): FilterLibrary {
  const byKind = new Map<FilterKind, FiltersOfKind>();
  for (const filter of filters) {
    const ofKind = byKind.get(filter.kind) ?? new FiltersOfKind();
    byKind.set(filter.kind, ofKind.add(filter));
  }
  const find = (kind: FilterKind, name: string): FilterProgram | undefined => byKind.get(kind)?.program(name);
  const redirectJobs = new Map(redirects.map(([text, job]) => [text, new LineFilter('redirect', text, [job])]));
  const bodyFilters = new BodyFilters();

  return {
    has: (kind, name) => find(kind, name) !== undefined,
    list: () => filters.map(summaryOf),
    candidates: (kind, names, line) => byKind.get(kind)?.candidates(names, line) ?? [],
    filterLine: (kind, name, line, variables, skipped) =>
      byKind.get(kind)?.lineFilter(name)?.apply(line, variables, skipped),
    redirect: (text, url, skipped) => redirectJobs.get(text)?.apply(url, NO_VARIABLES, skipped),

    filterBody(kind, names, body, variables, skipped) {
      const found = names.map((name) => find(kind, name)).filter((filter) => filter !== undefined);
      return found.length > 0 && body.length > 0
        ? bodyFilters.apply(found, body, variables, skipped)
        : Promise.resolve(undefined);
    },

    async runExternal(name, body, variables, maxBytes) {
      const command = find('external-filter', name)?.command;
      if (command === undefined || body.length === 0) return undefined;
      return runCommand(command, body, variables, { maxBytes, milliseconds: EXTERNAL_FILTER_MS });
    },
  };
}

function summaryOf({ kind, name, description, jobs }: FilterProgram): FilterSummary {
  return { kind, name, description, engines: jobs.map(({ regex }) => engineOf(regex)) };
}

/** Below this it is cheaper to try the filters than to scan the line. */
const MIN_INDEXED_FILTERS = 16;

/** The filters of one kind. What runs them is made when it is first needed. */
class FiltersOfKind {
  private readonly programs = new Map<string, FilterProgram>();
  private readonly lineFilters = new Map<string, LineFilter>();
  private readonly initialIndexes = new WeakMap<readonly string[], InitialIndex>();
  private index: LineIndex | undefined;

  add(filter: FilterProgram): this {
    this.programs.set(filter.name, filter);
    return this;
  }

  program(name: string): FilterProgram | undefined {
    return this.programs.get(name);
  }

  lineFilter(name: string): LineFilter | undefined {
    const ready = this.lineFilters.get(name);
    const program = ready ? undefined : this.programs.get(name);
    if (!program) return ready;
    const filter = new LineFilter(program.kind, name, program.jobs);
    this.lineFilters.set(name, filter);
    return filter;
  }

  candidates(names: readonly string[], line: string): readonly string[] {
    if (names.length < MIN_INDEXED_FILTERS) return this.initialIndexOf(names).candidates(line);
    this.index ??= new LineIndex(this.programs.values());
    return this.index.candidates(names, line);
  }

  private initialIndexOf(names: readonly string[]): InitialIndex {
    let index = this.initialIndexes.get(names);
    if (index === undefined) {
      index = new InitialIndex(names.flatMap((name) => this.programs.get(name) ?? []));
      this.initialIndexes.set(names, index);
    }
    return index;
  }
}

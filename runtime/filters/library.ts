import { type Engine, engineOf } from '../regex/program.ts';
import { type JobVariables, NO_VARIABLES } from '../regex/variables.ts';
import { BodyFilters } from './body-filters.ts';
import { EXTERNAL_FILTER_MS, runCommand } from './external-filter.ts';
import { LineFilter } from './line-filter.ts';
import type { FilterKind, FilterProgram, FilterSection, JobProgram } from './program.ts';

export interface FilterSummary {
  readonly kind: FilterKind;
  readonly name: string;
  readonly description: string;
  /** One for each job. */
  readonly engines: readonly Engine[];
}

/** The filters of a ruleset. A result of `undefined` always means that no job matched, or that there is no such filter. */
export interface FilterLibrary {
  has(kind: FilterKind, name: string): boolean;
  list(): FilterSummary[];
  /** Runs a header filter or tagger on one line. */
  filterLine(kind: FilterKind, name: string, line: string, variables: JobVariables): string | undefined;
  /** Runs filters in order. It answers at once unless the work is slow, never rejects, and leaves `body` as it is. */
  filterBody(
    kind: FilterKind,
    names: readonly string[],
    body: Buffer,
    variables: JobVariables,
  ): Buffer | undefined | Promise<Buffer | undefined>;
  /** Runs the job of `+redirect{text}`. */
  redirect(text: string, url: string): string | undefined;
  /** Rejects if the command cannot start, takes too long, or writes more than `maxBytes`. */
  runExternal(name: string, body: Buffer, variables: JobVariables, maxBytes: number): Promise<Buffer | undefined>;
}

interface Entry {
  readonly jobs: readonly JobProgram[];
  ready?: LineFilter;
}

export function createFilterLibrary({ filters, redirects }: FilterSection): FilterLibrary {
  const byKind = new Map<FilterKind, Map<string, FilterProgram>>();
  for (const filter of filters)
    byKind.set(filter.kind, (byKind.get(filter.kind) ?? new Map()).set(filter.name, filter));
  const find = (kind: FilterKind, name: string): FilterProgram | undefined => byKind.get(kind)?.get(name);

  const redirectJobs = new Map(redirects.map(([text, job]): [string, Entry] => [text, { jobs: [job] }]));
  const lineFilters = new Map<FilterProgram, LineFilter>();
  const bodyFilters = new BodyFilters();

  return {
    has: (kind, name) => find(kind, name) !== undefined,

    list: () =>
      filters.map(({ kind, name, description, jobs }) => ({
        kind,
        name,
        description,
        engines: jobs.map(({ regex }) => engineOf(regex)),
      })),

    filterLine(kind, name, line, variables) {
      const filter = find(kind, name);
      if (filter && !lineFilters.has(filter)) lineFilters.set(filter, new LineFilter(`${kind} ${name}`, filter.jobs));
      return filter && lineFilters.get(filter)?.apply(line, variables);
    },

    filterBody(kind, names, body, variables) {
      const found = names.flatMap((name) => find(kind, name) ?? []);
      return found.length > 0 && body.length > 0 ? bodyFilters.apply(found, body, variables) : undefined;
    },

    redirect(text, url) {
      const entry = redirectJobs.get(text);
      if (!entry) return undefined;
      entry.ready ??= new LineFilter(`redirect ${text}`, entry.jobs);
      return entry.ready.apply(url, NO_VARIABLES);
    },

    async runExternal(name, body, variables, maxBytes) {
      const command = find('external-filter', name)?.command;
      if (command === undefined || body.length === 0) return undefined;
      return runCommand(command, body, variables, { maxBytes, milliseconds: EXTERNAL_FILTER_MS });
    },
  };
}

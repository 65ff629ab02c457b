import type { FilterProgram, FilterSection, JobProgram } from '../filters/program.ts';
import { BundleError } from '../format/bundle-error.ts';
import { decode } from '../format/decode.ts';
import { isJobs, isStoredFilters } from './validators.generated.js';

/** Most filters of a ruleset are never switched on, so each one's jobs are packed by themselves. */
export interface StoredFilters extends Omit<FilterSection, 'filters'> {
  readonly filters: readonly StoredFilter[];
}

type StoredFilter = Omit<FilterProgram, 'jobs'> & { readonly jobs: Uint8Array };

export function readFilterSection(bytes: Uint8Array): FilterSection {
  const { filters, redirects } = decode('filters section', bytes, isStoredFilters);
  return { filters: filters.map(lazilyUnpacked), redirects };
}

function lazilyUnpacked({ kind, name, description, command, jobs: packed }: StoredFilter): FilterProgram {
  let jobs: readonly JobProgram[] | undefined;
  return {
    kind,
    name,
    description,
    command,
    get jobs() {
      jobs ??= unpackJobs(packed);
      return jobs;
    },
  };
}

/** Jobs that are damaged under a correct checksum never match. */
function unpackJobs(packed: Uint8Array): readonly JobProgram[] {
  try {
    return decode('filter', packed, isJobs);
  } catch (error) {
    if (error instanceof BundleError) return [];
    throw error;
  }
}

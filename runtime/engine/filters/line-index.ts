import { LiteralScanner } from './literal-scanner.ts';
import type { FilterProgram } from './program.ts';

/** A list of filters' names, arranged for picking from. */
interface Roster {
  readonly places: ReadonlyMap<string, number>;
  /** The places of the filters that must always be tried. */
  readonly always: readonly number[];
}

/** Picks the header filters that a line may match, in one scan of the line however many there are. */
export class LineIndex {
  readonly #scanner: LiteralScanner;
  /** For each literal of the scanner, the filters with a job that needs it. */
  readonly #filtersOf: readonly (readonly string[])[];
  readonly #withoutNeeds = new Set<string>();
  readonly #rosters = new WeakMap<readonly string[], Roster>();

  constructor(filters: Iterable<FilterProgram>) {
    const filtersOf = new Map<string, string[]>();
    for (const { name, jobs } of filters) {
      // Later jobs see what earlier ones wrote, but the first to match sees the line itself.
      for (const { needs } of jobs) {
        if (!needs?.[0]) this.#withoutNeeds.add(name);
        for (const literal of needs?.[0] ?? []) if (!filtersOf.get(literal)?.push(name)) filtersOf.set(literal, [name]);
      }
    }
    this.#scanner = new LiteralScanner([...filtersOf.keys()]);
    this.#filtersOf = [...filtersOf.values()];
  }

  candidates(names: readonly string[], line: string): string[] {
    const { places, always } = this.rosterOf(names);
    const seen = new Set<number>();
    const sighter = { wants: (literal: number) => !seen.has(literal), found: (literal: number) => seen.add(literal) };
    this.#scanner.scan(Buffer.from(line, 'latin1'), 0, line.length, sighter);

    const chosen = new Set(always);
    for (const literal of seen) {
      for (const name of this.#filtersOf[literal]) {
        const place = places.get(name);
        if (place !== undefined) chosen.add(place);
      }
    }
    return [...chosen].sort((a, b) => a - b).map((place) => names[place]);
  }

  private rosterOf(names: readonly string[]): Roster {
    const known = this.#rosters.get(names);
    if (known) return known;
    const places = new Map(names.map((name, place) => [name, place]));
    const roster = { places, always: [...names.keys()].filter((place) => this.#withoutNeeds.has(names[place])) };
    this.#rosters.set(names, roster);
    return roster;
  }
}

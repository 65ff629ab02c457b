import { LiteralScanner } from './literal-scanner.ts';
import type { FilterProgram } from './program.ts';

/** A list of filter names, indexed by name. */
interface NameList {
  readonly positions: ReadonlyMap<string, number>;
  /** The positions of the filters that must always be tried. */
  readonly always: readonly number[];
}

/** Picks the header filters that a line may match, in one scan of the line however many there are. */
export class LineIndex {
  private readonly scanner: LiteralScanner;
  /** For each literal of the scanner, the filters with a job that needs it. */
  private readonly filtersOf: readonly (readonly string[])[];
  private readonly withoutNeeds = new Set<string>();
  private readonly nameLists = new WeakMap<readonly string[], NameList>();

  constructor(filters: Iterable<FilterProgram>) {
    const filtersOf = new Map<string, string[]>();
    for (const { name, jobs } of filters) {
      // Later jobs see what earlier ones wrote, but the first to match sees the line itself.
      for (const { needs } of jobs) {
        if (!needs?.[0]) this.withoutNeeds.add(name);
        for (const literal of needs?.[0] ?? []) if (!filtersOf.get(literal)?.push(name)) filtersOf.set(literal, [name]);
      }
    }
    this.scanner = new LiteralScanner([...filtersOf.keys()]);
    this.filtersOf = [...filtersOf.values()];
  }

  candidates(names: readonly string[], line: string): string[] {
    const { positions, always } = this.nameListOf(names);
    const seen = new Set<number>();
    const collector = { wants: (literal: number) => !seen.has(literal), found: (literal: number) => seen.add(literal) };
    this.scanner.scan(Buffer.from(line, 'latin1'), 0, line.length, collector);

    const chosen = new Set(always);
    for (const literal of seen) {
      for (const name of this.filtersOf[literal]) {
        const position = positions.get(name);
        if (position !== undefined) chosen.add(position);
      }
    }
    return [...chosen].sort((a, b) => a - b).map((position) => names[position]);
  }

  private nameListOf(names: readonly string[]): NameList {
    const known = this.nameLists.get(names);
    if (known) return known;
    const positions = new Map(names.map((name, position) => [name, position]));
    const nameList = {
      positions,
      always: [...names.keys()].filter((position) => this.withoutNeeds.has(names[position])),
    };
    this.nameLists.set(names, nameList);
    return nameList;
  }
}

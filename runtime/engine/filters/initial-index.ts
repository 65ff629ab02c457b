import { lowerAscii } from '../../base/byte-string.ts';
import type { FilterProgram } from './program.ts';

/** Picks from a few header filters by a line's first byte. Most of them start with `^` and a header's name. */
export class InitialIndex {
  private readonly filters: readonly FilterProgram[];
  private readonly namesByByte: (readonly string[] | undefined)[] = Array(256);

  constructor(filters: readonly FilterProgram[]) {
    this.filters = filters;
  }

  candidates(line: string): readonly string[] {
    const byte = line.charCodeAt(0) & 0xff;
    this.namesByByte[byte] ??= this.namesFor(lowerAscii(String.fromCharCode(byte)));
    return this.namesByByte[byte];
  }

  /** Later jobs see what earlier ones wrote, but the first to match sees the line itself. */
  private namesFor(initial: string): string[] {
    const mayMatch = ({ jobs }: FilterProgram): boolean =>
      jobs.some(({ initials }) => initials?.includes(initial) ?? true);
    return this.filters.filter(mayMatch).map(({ name }) => name);
  }
}

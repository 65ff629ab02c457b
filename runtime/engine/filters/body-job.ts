import { isUtf8 } from 'node:buffer';
import { GuardedRegex } from '../regex/guarded-regex.ts';
import type { Match, Matcher } from '../regex/matcher.ts';
import type { JobVariables } from '../regex/variables.ts';
import { BodyEditor, type BodyText } from './body-text.ts';
import type { JobProgram } from './program.ts';
import type { Lookout } from './sightings.ts';
import { endOf, type Find, substitute } from './substitute.ts';
import { Windows } from './windows.ts';

/** A job, with its literals as numbers of a lookout. */
export class BodyJob {
  readonly #program: JobProgram;
  readonly #lookout: Lookout;
  readonly #starts: readonly number[] | undefined;
  readonly #landmarks: readonly number[] | undefined;
  readonly #needs: readonly (readonly number[])[];
  #regex: GuardedRegex | undefined;

  constructor(program: JobProgram, lookout: Lookout, numberOf: (literal: string) => number) {
    const needs = program.needs?.map((literals) => literals.map(numberOf)) ?? [];
    this.#program = program;
    this.#lookout = lookout;
    this.#starts = program.starts?.map(numberOf);
    this.#landmarks = landmarksOf(program)?.map(numberOf);
    this.#needs = this.#starts ? [...needs, this.#starts] : needs;
  }

  get regex(): GuardedRegex {
    this.#regex ??= new GuardedRegex(this.#program.regex);
    return this.#regex;
  }

  mayMatch(text: BodyText): boolean {
    const sightings = text.sightings(this.#lookout);
    for (const literals of this.#needs) if (!sightings.hasAny(literals)) return false;
    return true;
  }

  /** The body after this job, or undefined if it did not match. It may take any time, unless `linear` is given. */
  apply(text: BodyText, variables: JobVariables, linear?: Matcher): BodyText | undefined {
    if (this.#program.regex.utf8 && !isUtf8(text.bytes)) throw new RangeError('the body is not UTF-8');
    const editor = new BodyEditor(text);
    const matched = substitute(
      this.#program,
      text,
      variables,
      this.finder(text, variables, linear),
      (match, replacement) => {
        if (replacement !== match[0]) editor.replace(match.index, endOf(match), replacement);
      },
    );
    return matched ? editor.finish() : undefined;
  }

  private finder(text: BodyText, variables: JobVariables, linear: Matcher | undefined): Find {
    const { unguarded } = this.regex;
    const sightings = text.sightings(this.#lookout);
    const starts = !linear && this.#starts && sightings.positionsOf(this.#starts);
    if (!starts) return (from) => (linear ?? unguarded).find(text.string, from, variables);

    const { reach } = this.#program;
    const windows = reach && new Windows(text, reach, this.#landmarks && sightings.positionsOf(this.#landmarks));
    const matchAt = (subject: string, at: number): Match | null => unguarded.matchAt(subject, at, variables);
    let next = 0;
    return (from) => {
      for (; next < starts.length; next++) {
        const start = starts[next];
        if (start < from || start === starts[next + 1]) continue;
        const match = windows ? windows.tryAt(start, matchAt) : matchAt(text.string, start);
        if (match) return match;
      }
      return null;
    };
  }
}

/** The rarest literals that a job needs. It is not tried where none of them is within its reach. */
export const landmarksOf = ({ reach, needs }: JobProgram): readonly string[] | undefined => reach && needs?.[0];

import { isUtf8 } from 'node:buffer';
import { GuardedRegex } from '../regex/guarded-regex.ts';
import type { Match, Matcher } from '../regex/matcher.ts';
import type { JobVariables } from '../regex/variables.ts';
import { BodyEditor, type BodyText } from './body-text.ts';
import type { JobProgram, Reach } from './program.ts';
import type { Lookout } from './sightings.ts';
import { endOf, type Find, substitute } from './substitute.ts';

/** Past this it is cheaper to make one string of the whole body. */
const LONGEST_WINDOW = 4096;
/** `\b` and `$` look a byte or two beyond what is matched, and must not take a window's edge for the body's. */
const WINDOW_MARGIN = 2;

/** A job, with its literals as numbers of a lookout. */
export class BodyJob {
  readonly #program: JobProgram;
  readonly #lookout: Lookout;
  readonly #starts: readonly number[] | undefined;
  readonly #needs: readonly (readonly number[])[];
  #regex: GuardedRegex | undefined;

  constructor(program: JobProgram, lookout: Lookout, numberOf: (literal: string) => number) {
    const needs = program.needs?.map((literals) => literals.map(numberOf)) ?? [];
    this.#program = program;
    this.#lookout = lookout;
    this.#starts = program.starts?.map(numberOf);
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
    const positions = !linear && this.#starts && text.sightings(this.#lookout).positionsOf(this.#starts);
    if (!positions) return (from) => (linear ?? this.regex.unguarded).find(text.string, from, variables);
    let next = 0;
    return (from) => {
      for (; next < positions.length; next++) {
        if (positions[next] < from || positions[next] === positions[next + 1]) continue;
        const match = this.matchAt(text, positions[next], variables);
        if (match) return match;
      }
      return null;
    };
  }

  private matchAt(text: BodyText, position: number, variables: JobVariables): Match | null {
    const { reach } = this.#program;
    const end = reach && reachFrom(text.bytes, position, reach);
    if (!reach || end === undefined) return this.regex.unguarded.matchAt(text.string, position, variables);
    const start = Math.max(0, position - reach.behind - WINDOW_MARGIN);
    const match = this.regex.unguarded.matchAt(text.slice(start, end + WINDOW_MARGIN), position - start, variables);
    if (match) match.index += start;
    return match;
  }
}

/** The furthest position that an attempt can get to, unless that is far away. */
function reachFrom(bytes: Buffer, position: number, { ahead, fence }: Reach): number | undefined {
  if (fence === undefined) return position + ahead;
  const limit = Math.min(bytes.length, position + LONGEST_WINDOW);
  for (let at = position, passed = 0; at < limit; at++) if (bytes[at] === fence && passed++ === ahead) return at;
  return limit === bytes.length ? limit : undefined;
}

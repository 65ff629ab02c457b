import { reportBudgetSpent } from './budget-events.ts';
import { createInterpreter } from './interpreter.ts';
import { lowerSubject } from './lower-case.ts';
import { type BacktrackingMatcher, createRe2Matcher, type Matcher, V8Matcher } from './matcher.ts';
import type { MatcherProgram } from './program.ts';
import { OutOfTime, withinBudget, withTimeLimit } from './time-limit.ts';

/** For one regex on a URL, a tag or a header. */
const LINE_BUDGET_MS = 100;

/** A regex with all its engines, each built when it is first needed. */
export class GuardedRegex {
  readonly program: MatcherProgram;
  /** V8 or the interpreter, for callers that keep a time limit of their own. */
  readonly unguarded: BacktrackingMatcher;
  private re2: Matcher | null | undefined;

  constructor(program: MatcherProgram) {
    this.program = program;
    this.unguarded = 'code' in program ? createInterpreter(program, Number.POSITIVE_INFINITY) : new V8Matcher(program);
  }

  /** RE2, if it is installed and can run this regex. */
  get linear(): Matcher | undefined {
    if (this.re2 === undefined) this.re2 = ('code' in this.program ? null : createRe2Matcher(this.program)) ?? null;
    return this.re2 ?? undefined;
  }

  /**
   * Gives `work` the cheapest engine that cannot hang on `subject`. The result is undefined if the subject cannot
   * match, or if the engine gave up, which is reported under `name`.
   */
  run<Result>(subject: string, name: string, work: (matcher: Matcher) => Result): Result | undefined {
    const { program } = this;
    try {
      if (program.utf8 && !isUtf8(subject)) return undefined;
      if ('source' in program && subject.length <= program.safeLength) return work(this.unguarded);
      const lowered = lowerSubject(subject);
      if (program.needs?.some((literals) => !literals.some((literal) => lowered.includes(literal)))) return undefined;
      const { linear } = this;
      return withinBudget(LINE_BUDGET_MS, (ms) => {
        if ('code' in program) return work(createInterpreter(program, performance.now() + ms));
        if (linear) return work(searchingUntil(performance.now() + ms, linear));
        return withTimeLimit(ms, () => work(this.unguarded));
      });
    } catch (error) {
      reportBudgetSpent(`${name} gave up: ${reasonOf(error)}`);
      return undefined;
    }
  }
}

/** One search of RE2 is linear, but a global job may start another at every byte. */
function searchingUntil(deadline: number, linear: Matcher): Matcher {
  return {
    find(subject, from, variables) {
      if (from > 0 && performance.now() > deadline) throw new OutOfTime();
      return linear.find(subject, from, variables);
    },
  };
}

const LONGEST_REASON = 100;

/** V8's messages quote the whole regex. */
export const reasonOf = (error: unknown): string =>
  (error instanceof Error ? error.message : String(error)).slice(-LONGEST_REASON);

function isUtf8(subject: string): boolean {
  try {
    // This refuses just what PCRE does: overlong forms, surrogates and codes above U+10FFFF.
    decodeURIComponent(subject.replace(/[%\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16)}`));
    return true;
  } catch {
    return false;
  }
}

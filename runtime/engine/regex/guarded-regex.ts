import type { Budget } from '../../base/budget.ts';
import { LINE_BUDGET_MS, regexBudget, WARM_UP_BUDGET_MS } from './budgets.ts';
import { createInterpreter } from './interpreter.ts';
import { lowerSubject } from './lower-case.ts';
import { type BacktrackingMatcher, createRe2Matcher, type Matcher, V8Matcher } from './matcher.ts';
import type { MatcherProgram } from './program.ts';
import { NO_VARIABLES } from './variables.ts';

/** A regex with all its engines, each built when it is first needed. */
export class GuardedRegex {
  readonly program: MatcherProgram;
  /** V8 or the interpreter, for callers that run a watchdog of their own. */
  readonly unguarded: BacktrackingMatcher;
  private readonly linear: boolean;
  private warm = false;
  private re2Matcher: Matcher | null | undefined;

  /** `linear` is the hint of a job. */
  constructor(program: MatcherProgram, linear = false) {
    this.program = program;
    this.linear = linear;
    this.unguarded = 'code' in program ? createInterpreter(program) : new V8Matcher(program);
  }

  /** RE2, if it is installed and can run this regex. */
  get re2(): Matcher | undefined {
    if (this.re2Matcher === undefined)
      this.re2Matcher = ('code' in this.program ? null : createRe2Matcher(this.program)) ?? null;
    return this.re2Matcher ?? undefined;
  }

  /**
   * Gives `work` the cheapest engine that cannot hang on a URL, tag or header line. The result is undefined if the
   * subject cannot match. It throws if the engine gives up.
   */
  onLine<Result>(subject: string, work: (matcher: Matcher, budget?: Budget) => Result): Result | undefined {
    const { program } = this;
    if (program.utf8 && !isUtf8(subject)) return undefined;
    if ('source' in program && subject.length <= program.safeLength) return work(this.unguarded);
    const lowered = lowerSubject(subject);
    if (program.needs?.some((literals) => !literals.some((literal) => lowered.includes(literal)))) return undefined;
    return this.withBudget(LINE_BUDGET_MS, subject.length, work);
  }

  /**
   * Runs `work` within a budget, or throws. If `work` searches more than once, it must check the budget in between, and
   * be able to resume from there: see `Budget.run`.
   */
  withBudget<Result>(baseMs: number, length: number, work: (matcher: Matcher, budget: Budget) => Result): Result {
    const budget = regexBudget(baseMs, length, this.linear);
    if ('code' in this.program) return work(createInterpreter(this.program, budget), budget);
    // V8 is the faster where it cannot backtrack. One search by RE2 is always linear, and needs no watchdog.
    const re2 = this.linear ? undefined : this.re2;
    if (re2) return work(re2, budget);
    this.warmUp();
    return budget.run(() => work(this.unguarded, budget));
  }

  /** V8 interprets a regex on its first use and compiles it on its second. Neither cost should decide a result. */
  private warmUp(): void {
    if (this.warm) return;
    this.warm = true;
    regexBudget(WARM_UP_BUDGET_MS, 0).run(() => {
      for (let use = 0; use < 2; use++) {
        this.unguarded.find('', 0, NO_VARIABLES);
        this.unguarded.matchAt('', 0, NO_VARIABLES);
      }
    });
  }
}

const MAX_REASON_LENGTH = 100;

/** V8's messages quote the whole regex. */
export const reasonOf = (error: unknown): string =>
  (error instanceof Error ? error.message : String(error)).slice(-MAX_REASON_LENGTH);

function isUtf8(subject: string): boolean {
  try {
    // This refuses just what PCRE does: overlong forms, surrogates and codes above U+10FFFF.
    decodeURIComponent(subject.replace(/[%\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16)}`));
    return true;
  } catch {
    return false;
  }
}

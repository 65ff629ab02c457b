import { reportBudgetSpent } from './budget-events.ts';
import { GuardedRegex, reasonOf } from './guarded-regex.ts';
import { flagsOf } from './matcher.ts';
import { isStringSearch, type MatcherProgram, type NativeProgram, type RegexProgram } from './program.ts';
import { createStringSearch } from './string-search.ts';
import { NO_VARIABLES } from './variables.ts';

export type Tester = (subject: string) => boolean;

const LONGEST_NAME = 80;

/** Says whether a byte string matches. It never throws or hangs: a regex that gives up is reported, and has not matched. */
export function createTester(program: RegexProgram): Tester {
  if (isStringSearch(program)) return createStringSearch(program);
  return 'code' in program || program.utf8 ? guardedTester(program) : nativeTester(program);
}

function guardedTester(program: MatcherProgram): Tester {
  const regex = new GuardedRegex(program);
  const name = 'source' in program ? `the pattern ${program.source.slice(0, LONGEST_NAME)}` : 'an interpreted pattern';
  return (subject) => {
    try {
      return regex.onLine(subject, (matcher) => matcher.find(subject, 0, NO_VARIABLES) !== null) ?? false;
    } catch (error) {
      reportBudgetSpent(`${name} gave up: ${reasonOf(error)}`);
      return false;
    }
  };
}

/** Every decision comes through here, so the usual case is one call of `RegExp.test`. */
function nativeTester(program: NativeProgram): Tester {
  const { safeLength } = program;
  let regex: RegExp | undefined;
  let guarded: Tester | undefined;
  return (subject) => {
    try {
      regex ??= new RegExp(program.source, flagsOf(program));
      if (subject.length <= safeLength) return regex.test(subject);
    } catch {
      // The guarded tester meets the same error, and reports it.
    }
    guarded ??= guardedTester(program);
    return guarded(subject);
  };
}

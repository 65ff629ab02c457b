import { parsePcre } from '../../../grammar/pcre/parse-pcre.ts';
import type { ListConditions } from '../../../runtime/engine/lists/conditions.ts';
import type { RegexProgram } from '../../../runtime/engine/regex/program.ts';
import { lowerTest } from '../regex/lower-test.ts';

/** A rule's conditions while they are being read. */
export type Conditions = { -readonly [Key in keyof ListConditions]: ListConditions[Key] };

/** A rule that is not carried out. */
export interface Skipped {
  /** The heading under which the summary counts it. */
  readonly skipped: string;
  /** Its absence changes nothing for a request to a proxy, so even an exception needs no warning. */
  readonly inert?: boolean;
  /** Why the rule is a mistake, for a warning. */
  readonly mistake?: string;
}

export const neverMatches = (mistake: string): Skipped => ({ skipped: 'never matching', mistake });

/** For a regex in an option's value. `undefined` if it is invalid or cannot be carried out. */
export function compileRegex(text: string, ignoreCase: boolean): RegexProgram | undefined {
  const parsed = parsePcre({ text, start: 0, end: text.length }, { ignoreCase });
  const lowered = 'pattern' in parsed ? lowerTest(parsed.pattern) : parsed;
  return 'program' in lowered ? lowered.program : undefined;
}

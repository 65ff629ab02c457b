import { GuardedRegex } from '../regex/guarded-regex.ts';
import type { Match, Matcher } from '../regex/matcher.ts';
import type { JobVariables } from '../regex/variables.ts';
import type { JobProgram } from './program.ts';
import { endOf, substitute } from './substitute.ts';

const MAX_FILTERED_LINE_BYTES = 1024 * 1024;

/** The jobs of a header filter, a header tagger or a redirect. */
export class LineFilter {
  private readonly name: string;
  private readonly jobs: readonly { readonly program: JobProgram; readonly regex: GuardedRegex }[];

  /** `name` is for the log. */
  constructor(name: string, jobs: readonly JobProgram[]) {
    this.name = name;
    this.jobs = jobs.map((program) => ({ program, regex: new GuardedRegex(program.regex) }));
  }

  /** The line after all jobs, or undefined if none matched. As in Privoxy, a job that gives up is passed over. */
  apply(line: string, variables: JobVariables): string | undefined {
    let result: string | undefined;
    for (const { program, regex } of this.jobs) {
      const subject = result ?? line;
      result = regex.run(subject, this.name, (matcher) => rewrite(program, matcher, subject, variables)) ?? result;
    }
    return result;
  }
}

function rewrite(job: JobProgram, matcher: Matcher, line: string, variables: JobVariables): string | undefined {
  let output = '';
  let copied = 0;
  const replace = (match: Match, text: string): void => {
    output += line.slice(copied, match.index) + text;
    copied = endOf(match);
    if (output.length > MAX_FILTERED_LINE_BYTES) throw new RangeError('the line grew too long');
  };
  const matched = substitute(job, line, variables, (from) => matcher.find(line, from, variables), replace);
  return matched ? output + line.slice(copied) : undefined;
}

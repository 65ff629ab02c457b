import type { SkippedFilter } from '../../message/request-record.ts';
import { reportBudgetSpent } from '../regex/budget-events.ts';
import { GuardedRegex, reasonOf } from '../regex/guarded-regex.ts';
import type { RegexMatch } from '../regex/matcher.ts';
import type { JobVariables } from '../regex/variables.ts';
import type { JobProgram } from './program.ts';
import { noteSkipped } from './skipped.ts';
import { endOf, type Output, substitute } from './substitute.ts';

const MAX_FILTERED_LINE_BYTES = 1024 * 1024;

/** The jobs of a header filter, a header tagger or a redirect. */
export class LineFilter {
  private readonly kind: string;
  private readonly name: string;
  private readonly jobs: readonly { readonly program: JobProgram; readonly regex: GuardedRegex }[];

  /** `kind` and `name` are for the log. */
  constructor(kind: string, name: string, jobs: readonly JobProgram[]) {
    this.kind = kind;
    this.name = name;
    this.jobs = jobs.map((program) => ({ program, regex: new GuardedRegex(program.regex, program.linear) }));
  }

  /** The line after all jobs, or undefined if none matched. As in Privoxy, a job that gives up is skipped. */
  apply(line: string, variables: JobVariables, skipped?: SkippedFilter[]): string | undefined {
    let result: string | undefined;
    for (const job of this.jobs) {
      const subject = result ?? line;
      const editor = new LineEditor(subject);
      try {
        const matched = job.regex.onLine(subject, (matcher, budget) =>
          substitute(job.program, subject, variables, (from) => matcher.find(subject, from, variables), editor, budget),
        );
        if (matched) result = editor.finish();
      } catch (error) {
        reportBudgetSpent(`${this.kind} ${this.name} gave up: ${reasonOf(error)}`);
        noteSkipped(skipped, this.name, `job ${this.jobs.indexOf(job) + 1}: ${reasonOf(error)}`);
      }
    }
    return result;
  }
}

const UNTOUCHED = { searchFrom: 0, copied: 0, output: '' };

class LineEditor implements Output {
  private readonly line: string;
  private checkpoint = UNTOUCHED;

  constructor(line: string) {
    this.line = line;
  }

  get searchFrom(): number {
    return this.checkpoint.searchFrom;
  }

  replace(match: RegexMatch, text: string, searchFrom: number): void {
    const output = this.checkpoint.output + this.line.slice(this.checkpoint.copied, match.index) + text;
    if (output.length > MAX_FILTERED_LINE_BYTES) throw new RangeError('the line grew too long');
    this.checkpoint = { searchFrom, copied: endOf(match), output };
  }

  finish(): string {
    return this.checkpoint.output + this.line.slice(this.checkpoint.copied);
  }
}

import { isUtf8 } from 'node:buffer';
import type { Budget } from '../../base/budget.ts';
import { GuardedRegex } from '../regex/guarded-regex.ts';
import { isBacktracking, type Matcher, type RegexMatch } from '../regex/matcher.ts';
import type { JobVariables } from '../regex/variables.ts';
import type { BodyEditor } from './body-editor.ts';
import type { BodyText } from './body-text.ts';
import type { LiteralSet } from './literal-hits.ts';
import type { JobProgram } from './program.ts';
import { type Find, substitute } from './substitute.ts';
import { Windows } from './windows.ts';

/** A job, with its literals as indexes into a literal set. */
export class BodyJob {
  private readonly program: JobProgram;
  private readonly literalSet: LiteralSet;
  private readonly starts: readonly number[] | undefined;
  private readonly required: readonly number[] | undefined;
  private readonly needs: readonly (readonly number[])[];
  private guarded: GuardedRegex | undefined;

  constructor(program: JobProgram, literalSet: LiteralSet, numberOf: (literal: string) => number) {
    const needs = program.needs?.map((literals) => literals.map(numberOf)) ?? [];
    this.program = program;
    this.literalSet = literalSet;
    this.starts = program.starts?.map(numberOf);
    this.required = rarestNeedsOf(program)?.map(numberOf);
    this.needs = this.starts ? [...needs, this.starts] : needs;
  }

  get regex(): GuardedRegex {
    this.guarded ??= new GuardedRegex(this.program.regex, this.program.linear);
    return this.guarded;
  }

  mayMatch(text: BodyText): boolean {
    const hits = text.hits(this.literalSet);
    for (const literals of this.needs) if (!hits.hasAny(literals)) return false;
    return true;
  }

  /** Runs or resumes the job on one of its regex's engines. Returns the new body, or undefined if it did not match. */
  apply(editor: BodyEditor, variables: JobVariables, matcher: Matcher, budget?: Budget): BodyText | undefined {
    const text = editor.original;
    if (this.program.regex.utf8 && !isUtf8(text.bytes)) throw new RangeError('the body is not UTF-8');
    const find = this.finder(text, variables, matcher);
    return substitute(this.program, text, variables, find, editor, budget) ? editor.finish() : undefined;
  }

  private finder(text: BodyText, variables: JobVariables, matcher: Matcher): Find {
    const hits = text.hits(this.literalSet);
    const starts = isBacktracking(matcher) && this.starts && hits.positionsOf(this.starts);
    if (!starts) return (from) => matcher.find(text.string, from, variables);

    const { reach } = this.program;
    const windows = reach && new Windows(text, reach, this.required && hits.positionsOf(this.required));
    const matchAt = (subject: string, at: number): RegexMatch | null => matcher.matchAt(subject, at, variables);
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
export const rarestNeedsOf = ({ reach, needs }: JobProgram): readonly string[] | undefined => reach && needs?.[0];

import type { Budget } from '../../base/budget.ts';
import { MS_PER_MATCH } from '../regex/budgets.ts';
import type { RegexMatch } from '../regex/matcher.ts';
import { type JobVariables, variableAt } from '../regex/variables.ts';
import type { JobProgram, ReplacementPiece } from './program.ts';

/** A byte string, or a body that can give parts of itself as one. */
export interface Subject {
  readonly length: number;
  slice(from: number, to: number): string;
}

export type Find = (from: number) => RegexMatch | null;

/** Takes a job's replacements in order, and remembers where its next search starts. */
export interface Output {
  readonly searchFrom: number;
  replace(match: RegexMatch, text: string, searchFrom: number): void;
}

/**
 * Runs or resumes a job, and says whether it has matched. As in Privoxy, the search advances by a byte only after an
 * empty match at the very position where it started, so an empty match that is found further on counts twice.
 */
export function substitute(
  job: JobProgram,
  subject: Subject,
  variables: JobVariables,
  find: Find,
  output: Output,
  budget?: Budget,
): boolean {
  for (let from = output.searchFrom; from <= subject.length; from = output.searchFrom) {
    const match = find(from);
    if (!match) break;
    let text = '';
    for (const piece of job.replacement) text += textOf(piece, match, subject, variables);
    output.replace(match, text, job.global ? Math.max(endOf(match), from + 1) : subject.length + 1);
    budget?.extend(MS_PER_MATCH);
    budget?.check();
  }
  return output.searchFrom > 0;
}

export const endOf = (match: RegexMatch): number => match.index + match[0].length;

function textOf(piece: ReplacementPiece, match: RegexMatch, subject: Subject, variables: JobVariables): string {
  if (typeof piece === 'string') return piece;
  if (typeof piece === 'number') return match[piece] ?? '';
  if ('variable' in piece) return variableAt(variables, piece.variable);
  return piece.side === 'before' ? subject.slice(0, match.index) : subject.slice(endOf(match), subject.length);
}

import type { Match } from '../regex/matcher.ts';
import { type JobVariables, variableAt } from '../regex/variables.ts';
import type { JobProgram, ReplacementPiece } from './program.ts';

/** A byte string, or a body that can give parts of itself as one. */
export interface Subject {
  readonly length: number;
  slice(from: number, to: number): string;
}

export type Find = (from: number) => Match | null;

/**
 * Calls `replace` for each match that the job makes, and says whether there was any. The stepping is Privoxy's: it
 * moves on by a byte only after an empty match at the very position of the search, so one found further on counts twice.
 */
export function substitute(
  job: JobProgram,
  subject: Subject,
  variables: JobVariables,
  find: Find,
  replace: (match: Match, text: string) => void,
): boolean {
  let matched = false;
  for (let from = 0; from <= subject.length; ) {
    const match = find(from);
    if (!match) break;
    matched = true;
    let text = '';
    for (const piece of job.replacement) text += textOf(piece, match, subject, variables);
    replace(match, text);
    if (!job.global) break;
    from = Math.max(endOf(match), from + 1);
  }
  return matched;
}

export const endOf = (match: Match): number => match.index + match[0].length;

function textOf(piece: ReplacementPiece, match: Match, subject: Subject, variables: JobVariables): string {
  if (typeof piece === 'string') return piece;
  if (typeof piece === 'number') return match[piece] ?? '';
  if ('variable' in piece) return variableAt(variables, piece.variable);
  return piece.side === 'before' ? subject.slice(0, match.index) : subject.slice(endOf(match), subject.length);
}

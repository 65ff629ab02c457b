import type { Job, ReplacementPart } from '../../../grammar/filters/ast.ts';
import type { PcreFault } from '../../../grammar/pcre/ast.ts';
import type { JobProgram, ReplacementPiece } from '../../../runtime/engine/filters/program.ts';
import { variableIndex } from '../../../runtime/engine/regex/variables.ts';
import { stepsPerByte } from '../regex/backtracking.ts';
import { chooseEngine } from '../regex/choose-engine.ts';
import { neededLiterals } from '../regex/literals.ts';
import { orFault } from '../regex/refusal.ts';
import { simplify } from '../regex/simplify.ts';
import { toTerm } from '../regex/to-term.ts';
import { bodyHints, lineHints } from './job-hints.ts';

/**
 * `(a|a){0,50}b` is linear in theory only, so a job that takes more steps for each byte than this keeps its budget. A line
 * holds up the event loop, and a body only a thread.
 */
const MAX_LINEAR_STEPS = { line: 2000, body: 100_000 };

/** `subject` is what the job will run on, which decides the hints that it gets. */
export function compileJob(job: Job, subject: 'line' | 'body'): { program: JobProgram } | { fault: PcreFault } {
  return orFault(() => {
    const pieces = joinTexts(job.replacement.parts.map((part) => pieceOf(part, job.regex.groupCount)));
    const term = simplify(
      toTerm(job.regex),
      pieces.filter((piece) => typeof piece === 'number'),
    );
    const needs = neededLiterals(term);
    const { program: regex, groupNumber } = chooseEngine(job.regex, term, subject === 'line' ? needs : [], {
      yesOrNo: false,
    });
    const replacement = pieces.map((piece) => (typeof piece === 'number' ? groupNumber(piece) : piece));
    const hints = subject === 'body' ? bodyHints(term, needs) : lineHints(term, needs);
    const linear = stepsPerByte(term) <= MAX_LINEAR_STEPS[subject] && { linear: true };
    return { program: { regex, replacement, global: job.options.global, ...linear, ...hints } };
  });
}

function pieceOf(part: ReplacementPart, groupCount: number): ReplacementPiece {
  if (part.kind === 'ReplacementVariable') return { variable: variableIndex(part.name) };
  if (part.kind !== 'ReplacementReference') return part.text;
  if (part.target === 'last') return groupCount;
  return typeof part.target === 'number' ? part.target : { side: part.target };
}

function joinTexts(pieces: readonly ReplacementPiece[]): ReplacementPiece[] {
  const joined: ReplacementPiece[] = [];
  for (const piece of pieces) {
    const last = joined.at(-1);
    if (typeof last === 'string' && typeof piece === 'string') joined[joined.length - 1] = last + piece;
    else joined.push(piece);
  }
  return joined;
}

import type { PcrePattern } from '../../grammar/pcre/ast.ts';
import { isUtf8Setting } from '../../grammar/pcre/pcre-lexer.ts';
import type { MatcherProgram } from '../../runtime/regex/program.ts';
import { assemble } from './assemble.ts';
import { safeLengthOf } from './backtracking.ts';
import { fitsRe2, fitsV8 } from './native-fit.ts';
import { toNativeSource } from './native-source.ts';
import type { Term } from './term.ts';

/** No head is longer, so a regex that is safe up to here needs no guard. */
const LONGEST_LINE = 1 << 16;
const MAX_GUARD_LISTS = 3;
const MAX_GUARD_LITERALS = 32;

export interface Lowered {
  readonly program: MatcherProgram;
  /** The number that a group of the pattern has in the program's matches. */
  groupNumber(group: number): number;
}

/** V8, with RE2 behind it where that fits, unless only the interpreter gives PCRE's answer. */
export function chooseEngine(pattern: PcrePattern, term: Term, needs: string[][], use: { yesOrNo: boolean }): Lowered {
  const utf8 = pattern.settings.some(isUtf8Setting) && { utf8: true };
  const lists = needs.filter(({ length }) => length <= MAX_GUARD_LITERALS).slice(0, MAX_GUARD_LISTS);
  const guard = lists.length > 0 && { needs: lists };
  const native = fitsV8(term, use) && toNativeSource(term);
  if (!native) return { program: { ...assemble(term, pattern), ...guard, ...utf8 }, groupNumber: (group) => group };

  const { source, ignoreCase, groupNumbers } = native;
  const safeLength = safeLengthOf(term);
  return {
    program: { source, ignoreCase, safeLength, re2: fitsRe2(term), ...(safeLength < LONGEST_LINE && guard), ...utf8 },
    groupNumber: (group) => groupNumbers.get(group) ?? 0,
  };
}

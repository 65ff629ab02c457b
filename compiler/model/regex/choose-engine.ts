import type { PcrePattern } from '../../../grammar/pcre/ast.ts';
import { isUtf8Setting } from '../../../grammar/pcre/pcre-lexer.ts';
import type { MatcherProgram } from '../../../runtime/engine/regex/program.ts';
import { assemble } from './assemble.ts';
import { safeLengthOf } from './backtracking.ts';
import type { ByteSet } from './byte-set.ts';
import { fitsRe2, fitsV8 } from './native-fit.ts';
import { classSource, toNativeSource } from './native-source.ts';
import { contains, itemsOf, type Term, UNBOUNDED } from './term.ts';

/** No head is longer, so a regex that is safe up to here needs no guard. */
const LONGEST_LINE = 1 << 16;
const MAX_GUARD_LISTS = 3;
const MAX_GUARD_LITERALS = 32;

interface Lowered {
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
  const run = !use.yesOrNo && leadingRunOf(term);
  const extras = { ...(run && { leadingRun: classSource(run) }), ...(safeLength < LONGEST_LINE && guard), ...utf8 };
  return {
    program: { source, ignoreCase, safeLength, re2: fitsRe2(term), ...extras },
    groupNumber: (group) => groupNumbers.get(group) ?? 0,
  };
}

/**
 * The bytes of the unbounded repeat that starts the term, as in `.*ad`. If the term fails at one position in a run of them,
 * it fails at each later one, which would otherwise take quadratic time to find out.
 */
function leadingRunOf(term: Term): ByteSet | undefined {
  let [first] = itemsOf(term);
  while (first?.type === 'capture') {
    const { group, body } = first;
    if (contains(term, (found) => found.type === 'same-text' && found.groups.includes(group))) return undefined;
    [first] = itemsOf(body);
  }
  return first?.type === 'repeat' && first.max === UNBOUNDED && first.body.type === 'set'
    ? first.body.bytes
    : undefined;
}

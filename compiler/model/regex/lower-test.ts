import type { PcreFault, PcrePattern } from '../../../grammar/pcre/ast.ts';
import { lowerAscii } from '../../../runtime/base/byte-string.ts';
import type { RegexProgram, StringSearch } from '../../../runtime/engine/regex/program.ts';
import { chooseEngine } from './choose-engine.ts';
import { neededLiterals } from './literals.ts';
import { plainSearch } from './plain-search.ts';
import { orFault } from './refusal.ts';
import { consumingFinalNewline, simplify, trimEnds } from './simplify.ts';
import { toStringSearch } from './string-search.ts';
import { contains } from './term.ts';
import { toTerm } from './to-term.ts';

export interface LoweredTest {
  readonly program: RegexProgram;
  /** In lower case. A subject that matches holds at least one literal of each list. */
  readonly literals: string[][];
}

const searching = (program: StringSearch): LoweredTest => ({
  program,
  literals: program[1].filter(Boolean).map((piece) => [lowerAscii(piece)]),
});

/** Lowers a regex that is only asked whether it matches: a path, a host or a tag. */
export function lowerTest(pattern: PcrePattern): LoweredTest | { readonly fault: PcreFault } {
  const plain = plainSearch(pattern);
  if (plain) return searching(plain);
  return orFault(() => {
    const term = trimEnds(simplify(toTerm(pattern)));
    const search = toStringSearch(term);
    if (search) return searching(search);
    const literals = neededLiterals(term);
    // A regex that calls itself does not end where its text does.
    const whole = contains(term, ({ type }) => type === 'call') ? term : consumingFinalNewline(term);
    return { program: chooseEngine(pattern, whole, literals, { yesOrNo: true }).program, literals };
  });
}

import type { SelectorStep } from '../../../grammar/lists/page-rules/ast.ts';
import { type CssPart, type CssPseudo, parseCss } from '../../../grammar/lists/page-rules/css-selector.ts';
import { parsePcre } from '../../../grammar/pcre/parse-pcre.ts';
import { lowerAscii, toByteString } from '../../../runtime/base/byte-string.ts';
import type {
  Combinator,
  HtmlFilter,
  HtmlSelector,
  HtmlStep,
  HtmlTest,
  Pattern,
} from '../../../runtime/engine/page-rules/program.ts';
import type { RegexProgram } from '../../../runtime/engine/regex/program.ts';
import { lowerTest } from '../regex/lower-test.ts';
import { ANYTHING, ancestorOf, assignmentOf, lengthOf, patternOf, textOf } from './arguments.ts';
import { plainArgument } from './procedural.ts';
import { Skip } from './refusal.ts';

const UNSUPPORTED = 'unsupported HTML filter';

export function compileHtmlFilter(written: readonly SelectorStep[]): HtmlFilter {
  const patterns: RegexProgram[] = [];
  const add = (pattern: Pattern): number => patterns.push(lowered(pattern)) - 1;

  const stepOf = (step: SelectorStep, first: Combinator): HtmlStep => {
    if (step.kind === 'CssStep') return ['css', selectorsOf(step.text, step.text.startsWith(' ') ? ' ' : first)];
    const { name, argument, steps } = step;
    if (name === 'has' || name === 'not') return [name, steps.map((inner, at) => stepOf(inner, at === 0 ? ' ' : ''))];
    if (name === 'has-text') return [name, add(patternOf(textOf(argument), 'part', argument))];
    if (name === 'min-text-length') return [name, lengthOf(argument)];
    if (name === 'upward' && steps.length === 0) return [name, ancestorOf(argument)];
    if (name === 'upward') return ['closest', selectorsOf(plainArgument(step), '')];
    if (name !== 'matches-attr') throw new Skip(UNSUPPORTED);
    const assignment = assignmentOf(argument);
    return [name, add(patternOf(assignment.name, 'whole', argument)), add(assignment.value ?? ANYTHING)];
  };

  const [first] = written;
  const selectors = selectorsOf(first.kind === 'CssStep' ? first.text : '*', '');
  const steps = written.slice(first.kind === 'CssStep' ? 1 : 0).map((step) => stepOf(step, ''));
  return { selectors, steps, patterns, needsDocument: looksAhead(selectors) || !steps.every(isFilter) };
}

/** Whether a selector depends on anything after an element's start tag. */
function looksAhead(selectors: readonly HtmlSelector[]): boolean {
  return selectors.flat().some(([, tests]) => tests.some(testLooksAhead));
}

function testLooksAhead(test: HtmlTest): boolean {
  if (test[0] === 'is' || test[0] === 'not') return looksAhead(test[1]);
  return test[0] === 'has' || test[0] === 'empty' || (test[0] === 'nth' && test[3]);
}

/** Whether a step only keeps or drops its element, and can do so once that has ended. */
function isFilter(step: HtmlStep): boolean {
  if (step[0] === 'css') return !looksAhead(step[1]) && step[1].flat().every(([combinator]) => combinator === '');
  if (step[0] === 'has' || step[0] === 'not') return step[1].every(staysInside);
  return step[0] !== 'upward' && step[0] !== 'closest';
}

function staysInside(step: HtmlStep): boolean {
  if (step[0] !== 'css') return isFilter(step);
  return !looksAhead(step[1]) && step[1].flat().every(([combinator]) => combinator !== '+' && combinator !== '~');
}

/** The proxy's own engines run the regex, on the page's bytes, so that no page can make it hang. */
function lowered([source, flags]: Pattern): RegexProgram {
  const unescaped = source.replace(/\\u([\da-f]{4})|\\./gis, (all, hex) =>
    hex ? `(?:\\Q${String.fromCharCode(Number.parseInt(hex, 16))}\\E)` : all,
  );
  const options = flags.replace('u', '');
  const text = toByteString(options ? `(?${options})${unescaped}` : unescaped);
  const parsed = parsePcre({ text, start: 0, end: text.length });
  const result = 'fault' in parsed ? parsed : lowerTest(parsed.pattern);
  if ('fault' in result) throw new Skip('unsupported regex');
  return result.program;
}

/** `first` is the combinator for a selector that starts without one. */
function selectorsOf(css: string, first: Combinator): HtmlSelector[] {
  const list = parseCss(css.trimStart(), true);
  if ('fault' in list) throw new Skip(UNSUPPORTED);
  return list.map((parts) => selectorOf(parts, first));
}

function selectorOf(parts: readonly CssPart[], first: Combinator): HtmlSelector {
  const compounds: [Combinator, HtmlTest[]][] = parts[0].type === 'combinator' ? [] : [[first, []]];
  for (const part of parts) {
    if (part.type === 'combinator') compounds.push([part.name as Combinator, []]);
    else compounds[compounds.length - 1][1].push(...testsOf(part));
  }
  return compounds;
}

function testsOf(part: CssPart): HtmlTest[] {
  const name = toByteString(part.name);
  switch (part.type) {
    case 'tag':
      return name === '*' ? [] : [['tag', lowerAscii(name)]];
    case 'class':
      return [['attribute', 'class', '~=', name, false]];
    case 'id':
      return [['attribute', 'id', '=', name, false]];
    case 'attribute':
      return [['attribute', lowerAscii(name), part.operator, toByteString(part.value), part.flag === 'i']];
    case 'pseudo-class':
      return pseudoClassTests(part);
    default:
      throw new Skip(UNSUPPORTED);
  }
}

function pseudoClassTests({ name, selectors, nth }: CssPseudo): HtmlTest[] {
  if (name === 'empty') return [['empty']];
  if (name === 'root') return [['tag', 'html']];
  if (selectors && !nth) {
    const test = name === 'has' || name === 'not' ? name : 'is';
    return [[test, selectors.map((parts) => selectorOf(parts, test === 'has' ? ' ' : ''))]];
  }
  const [, place, among] = /^(first|last|only|nth|nth-last)-(child|of-type)$/.exec(name) ?? [];
  if (place === undefined || selectors) throw new Skip(UNSUPPORTED);
  const [a, b] = nth ?? [0, 1];
  const directions = place === 'only' ? [false, true] : [place.endsWith('last')];
  return directions.map((fromEnd) => ['nth', a, b, fromEnd, among === 'of-type']);
}

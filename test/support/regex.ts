import assert from 'node:assert/strict';
import { compileFilters } from '../../compiler/model/filters/compile-filters.ts';
import { compileJob } from '../../compiler/model/filters/compile-job.ts';
import { assemble } from '../../compiler/model/regex/assemble.ts';
import { lowerTest } from '../../compiler/model/regex/lower-test.ts';
import { toTerm } from '../../compiler/model/regex/to-term.ts';
import { parseFilterSource } from '../../grammar/filters/parse-filters.ts';
import { parseJob } from '../../grammar/filters/parse-job.ts';
import { parsePcre } from '../../grammar/pcre/parse-pcre.ts';
import { SourceText } from '../../grammar/source/source-text.ts';
import { Budget } from '../../runtime/base/budget.ts';
import { lowerAscii } from '../../runtime/base/byte-string.ts';
import { createFilterLibrary } from '../../runtime/engine/filters/library.ts';
import type { JobProgram } from '../../runtime/engine/filters/program.ts';
import { onBudgetSpent } from '../../runtime/engine/regex/budget-events.ts';
import { GuardedRegex } from '../../runtime/engine/regex/guarded-regex.ts';
import { createInterpreter } from '../../runtime/engine/regex/interpreter.ts';
import type { Matcher } from '../../runtime/engine/regex/matcher.ts';
import { engineOf } from '../../runtime/engine/regex/program.ts';
import { createTester } from '../../runtime/engine/regex/tester.ts';
import { type JobVariables, NO_VARIABLES } from '../../runtime/engine/regex/variables.ts';

export const VARIABLES: JobVariables = {
  url: 'http://a.test/page?q',
  path: '/page?q',
  host: 'a.test',
  origin: '127.0.0.1',
  'listen-address': '127.0.0.1:8118',
};

export const fragmentOf = (text: string) => ({ text, start: 0, end: text.length });

/** `flags` are a job's option letters. */
export function parse(regex: string, flags = '') {
  const [ignoreCase, multiline, dotAll, extended, ungreedy] = [...'imsxU'].map((letter) => flags.includes(letter));
  return parsePcre(fragmentOf(regex), { ignoreCase, multiline, dotAll, extended, ungreedy });
}

export function patternOf(regex: string, flags = '') {
  const parsed = parse(regex, flags);
  assert.ok('pattern' in parsed, `${regex}: ${JSON.stringify(parsed)}`);
  return parsed.pattern;
}

export function loweredTest(regex: string, flags = '') {
  const lowered = lowerTest(patternOf(regex, flags));
  assert.ok('program' in lowered, `${regex}: ${JSON.stringify(lowered)}`);
  return lowered;
}

/** A job whose replacement names the match and each group in turn, if the regex is supported. */
function probingJob(regex: string, flags: string): JobProgram | undefined {
  const references = Array.from({ length: patternOf(regex, flags).groupCount + 1 }, (_, group) => `$${group}`);
  const job = parseJob(fragmentOf(`s\x01${regex}\x01${references.join('')}\x01${flags}`), false);
  const compiled = 'job' in job ? compileJob(job.job, 'body') : job;
  return 'program' in compiled ? compiled.program : undefined;
}

/** A tester says yes or no. A matcher gives the first match and its groups, with an unset one as empty text. */
type Answer = (subject: string) => boolean | string[] | null | undefined;

const BUDGET_MS = 200;

/** A generated regex may backtrack or recurse without end. It then has no answer. */
function unlessItGivesUp(answer: Answer): Answer {
  return (subject) => {
    let gaveUp = false;
    const stop = onBudgetSpent(({ what }) => {
      assert.match(what, /out of time|recursion too deep/);
      gaveUp = true;
    });
    try {
      const result = answer(subject);
      return gaveUp ? undefined : result;
    } catch (error) {
      assert.match(String(error), /out of time|recursion too deep/);
      return undefined;
    } finally {
      stop();
    }
  };
}

/** Every way in which a valid regex can be run, by the name of its engine. There is none if it is refused. */
export function answersOf(regex: string, flags = '') {
  const answers = new Map<string, Answer>();
  const job = probingJob(regex, flags);
  if (!job) return answers;
  const add = (engine: string, matcher: Matcher, groups: readonly unknown[]) =>
    answers.set(engine, (subject) => {
      const match = matcher.find(subject, 0, NO_VARIABLES);
      return match && groups.map((group) => match[Number(group)] ?? '');
    });

  const pattern = patternOf(regex, flags);
  const code = assemble(toTerm(pattern), pattern);
  const plain: Matcher = {
    find: (...where) => createInterpreter(code, new Budget(BUDGET_MS)).find(...where),
  };
  add('interpreter', plain, [...job.replacement.keys()]);
  const { unguarded, re2 } = new GuardedRegex(job.regex);
  add('code' in job.regex ? 'simplified' : 'v8', unguarded, job.replacement);
  if (re2) add('re2', re2, job.replacement);

  const { program, literals } = loweredTest(regex, flags);
  const holdsLiterals = (subject: string) =>
    literals.every((list) => list.some((literal) => lowerAscii(subject).includes(literal)));
  const tester = createTester(program);
  answers.set(`${engineOf(program)} test`, (subject) => holdsLiterals(subject) && tester(subject));
  if ('source' in program) answers.set('guarded test', createTester({ ...program, safeLength: -1 }));
  return new Map([...answers].map(([engine, answer]) => [engine, unlessItGivesUp(answer)]));
}

/** `text` is a filter file, as a byte string. */
export function compileFilterText(text: string) {
  const source = new SourceText(Buffer.from(text, 'latin1'), 'test.filter');
  const { ast, diagnostics } = parseFilterSource(source);
  const filters = compileFilters([{ source, ast }], diagnostics);
  return { ast, diagnostics, filters, library: createFilterLibrary({ filters, redirects: [] }) };
}

/** Runs all the content filters of a file on a byte string. */
export async function filterText(file: string, body: string, variables = VARIABLES) {
  const { filters, library } = compileFilterText(file);
  const names = filters.map(({ name }) => name);
  return (await library.filterBody('filter', names, Buffer.from(body, 'latin1'), variables))?.toString('latin1');
}

/** The body after one filter made of `jobs`. */
export async function runJobs(jobs: string, body: string, variables = VARIABLES) {
  return (await filterText(`FILTER: f\n${jobs}`, body, variables)) ?? body;
}

/** What gave up while `work` ran. */
export async function complaintsDuring(work: () => unknown) {
  const complaints: string[] = [];
  const stop = onBudgetSpent(({ what }) => complaints.push(what));
  try {
    await work();
  } finally {
    stop();
  }
  return complaints;
}

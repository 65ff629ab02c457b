import assert from 'node:assert/strict';
import { compileFilters } from '../../compiler/filters/compile-filters.ts';
import { compileJob } from '../../compiler/filters/compile-job.ts';
import { lowerTest } from '../../compiler/regex/lower-test.ts';
import { parseFilterSource } from '../../grammar/filters/parse-filters.ts';
import { parseJob } from '../../grammar/filters/parse-job.ts';
import { parsePcre } from '../../grammar/pcre/parse-pcre.ts';
import { SourceText } from '../../grammar/source/source-text.ts';
import { createFilterLibrary } from '../../runtime/filters/library.ts';
import type { JobProgram } from '../../runtime/filters/program.ts';
import { GuardedRegex } from '../../runtime/regex/guarded-regex.ts';
import type { Matcher } from '../../runtime/regex/matcher.ts';
import { type JobVariables, NO_VARIABLES } from '../../runtime/regex/variables.ts';

export const VARIABLES: JobVariables = {
  url: 'http://a.test/x?y=$1',
  path: '/x?y=$1',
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

/** A job whose replacement names the match and each group in turn, if the regex is valid and supported. */
export function probingJob(regex: string, flags: string): JobProgram | undefined {
  const parsed = parse(regex, flags);
  if ('fault' in parsed) return undefined;
  const references = Array.from({ length: parsed.pattern.groupCount + 1 }, (_, group) => `$${group}`).join('');
  const job = parseJob(fragmentOf(`s\x01${regex}\x01${references}\x01${flags}`), false);
  const compiled = 'job' in job ? compileJob(job.job, 'body') : job;
  return 'program' in compiled ? compiled.program : undefined;
}

/** The first match and its groups, with an unset group as empty text, which is all that a job can tell. */
export function probe(job: JobProgram, subject: string, matcher: Matcher = new GuardedRegex(job.regex).unguarded) {
  const match = matcher.find(subject, 0, NO_VARIABLES);
  return match && job.replacement.map((group) => match[Number(group)] ?? '');
}

/** `text` is a filter file, as a byte string. */
export function compileFilterText(text: string) {
  const source = new SourceText(Buffer.from(text, 'latin1'), 'test.filter');
  const { ast, diagnostics } = parseFilterSource(source);
  const filters = compileFilters([{ source, ast }], diagnostics);
  return { ast, diagnostics, filters, library: createFilterLibrary({ filters, redirects: [] }) };
}

/** Runs all the content filters of a file on a byte string. */
export async function filterText(file: string, body: string) {
  const { filters, library } = compileFilterText(file);
  const names = filters.map(({ name }) => name);
  return (await library.filterBody('filter', names, Buffer.from(body, 'latin1'), VARIABLES))?.toString('latin1');
}

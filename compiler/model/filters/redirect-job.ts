import { FILTER_SYNTAX_CODES } from '../../../grammar/filters/codes.ts';
import { parseJob } from '../../../grammar/filters/parse-job.ts';
import { reportLegacyUse } from '../../../grammar/patterns/pattern-regex.ts';
import { type Diagnostic, diagnose } from '../../../grammar/source/diagnostic.ts';
import type { Fragment } from '../../../grammar/source/logical-lines.ts';
import type { SourceText } from '../../../grammar/source/source-text.ts';
import type { RedirectProgram } from '../../../runtime/engine/filters/program.ts';
import { FILTER_CODES } from './codes.ts';
import { compileJob } from './compile-job.ts';

const HINT =
  'a parameter that starts with "s" is a job, as in s@^http://old/@http://new/@, and a } in it is written \\}';

/** Compiles the parameter of `+redirect{s@…@…@}`. Privoxy expands no variables in it. */
export function compileRedirectJob(
  source: SourceText,
  parameter: Fragment,
  diagnostics: Diagnostic[],
): RedirectProgram | undefined {
  const parsed = parseJob(parameter, false);
  if ('job' in parsed) reportLegacyUse(source, parsed.legacyUse, diagnostics);
  const compiled = 'job' in parsed ? compileJob(parsed.job, 'line') : parsed;
  if ('program' in compiled) return compiled.program;
  const { range, message } = compiled.fault;
  const { unsupportedJob } = FILTER_SYNTAX_CODES;
  const [kind, extras] =
    'job' in parsed || parsed.fault.kind === unsupportedJob
      ? [unsupportedJob, {}]
      : [FILTER_CODES.badRedirectJob, { hint: HINT }];
  diagnostics.push(diagnose(source, kind, range, `${message}, so nothing is redirected`, extras));
  return undefined;
}

import { quote } from '../../../../grammar/source/diagnostic.ts';
import { filtering, type JobLintRule } from '../rule.ts';

export const notASubstitution: JobLintRule = {
  code: 'not-a-substitution',
  severity: 'warning',
  summary:
    'A job does not start with `s`. Privoxy ignores the first character, and runs the line as a substitution anyway.',
  example: filtering('y/abc/xyz/'),
  *check(job) {
    if (/^s/i.test(job.text)) return;
    yield {
      range: job,
      message: `this does not start with "s", yet it runs as a job that replaces ${quote(job.regex.text)}`,
      hint: 'a job goes on in the next line only after a "\\", and a comment starts with "#"',
    };
  },
};

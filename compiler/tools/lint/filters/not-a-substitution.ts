import { quote } from '../../../../grammar/source/diagnostic.ts';
import { filtering, type JobRule } from '../rule.ts';

export const notASubstitution: JobRule = {
  code: 'not-a-substitution',
  severity: 'warning',
  summary: 'Any line that holds its second character three times is run as a substitution, whatever its first.',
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

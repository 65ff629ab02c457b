import { VARIABLE } from '../../../../grammar/filters/variables.ts';
import { quote } from '../../../../grammar/source/diagnostic.ts';
import { filtering, type JobLintRule } from '../rule.ts';

const WHOLE_VARIABLE = new RegExp(`(?<!\\\\)${VARIABLE.source}\\b`);

export const variableNotExpanded: JobLintRule = {
  code: 'variable-not-expanded',
  severity: 'info',
  summary: '"$host" and the like are variables only in a filter that has a job with the option D.',
  example: filtering('s/<title>/<title>$host: /'),
  *check(job, { dynamic }) {
    const [variable] = WHOLE_VARIABLE.exec(job.text) ?? [];
    if (dynamic || variable === undefined) return;
    yield {
      range: job,
      message: `${quote(variable)} is not replaced by its value, since the job has no option "D"`,
      hint: 'add "D" after the last delimiter',
    };
  },
};

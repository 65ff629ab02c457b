import { quote } from '../../../../grammar/source/diagnostic.ts';
import { filtering, type JobLintRule } from '../rule.ts';

export const unknownJobOption: JobLintRule = {
  code: 'unknown-job-option',
  severity: 'warning',
  summary: 'Everything after the last delimiter of a job is read as options, and unknown letters are ignored.',
  example: filtering('s/colour/color/ this is for readers in America'),
  *check({ options }) {
    if (options.ignored.trim() === '') return;
    const set = [...new Set(options.text)].filter((letter) => !options.ignored.includes(letter)).join('');
    const effect = set === '' ? 'sets none' : `sets ${quote(set)} and ignores the rest`;
    yield {
      range: options,
      message: `${quote(options.text.trim())} is read as options: it ${effect}`,
      hint: 'the options are g, i, m, s, x, U, T and D; a comment starts with "#"',
    };
  },
};

import { quote } from '../../../../grammar/source/diagnostic.ts';
import { blocking, type PathLintRule } from '../rule.ts';

const WORDS_IN_BRACKETS = /(?<!\\)\[([a-z\d]{2,20}(?:\|[a-z\d]{2,20})+)\]/i;

export const alternativesInClass: PathLintRule = {
  code: 'alternatives-in-class',
  severity: 'info',
  summary: 'Square brackets match one character. A choice of words goes in parentheses.',
  example: blocking('/.*\\.[gif|png]$'),
  check(path) {
    const [written, words] = WORDS_IN_BRACKETS.exec(path.text) ?? [];
    if (written === undefined) return undefined;
    return {
      range: path,
      message: `${quote(written)} matches a single one of these characters, not one of the words`,
      hint: `write ${quote(`(${words})`)}`,
    };
  },
};

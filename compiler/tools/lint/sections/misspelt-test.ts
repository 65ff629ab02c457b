import { quote } from '../../../../grammar/source/diagnostic.ts';
import { filesOfKind } from '../../../load/load-project.ts';
import { nearest } from '../../../model/nearest.ts';
import { KEYS, readStatements } from '../../rule-tests/statements.ts';
import { blocking, type ModelLintRule } from '../rule.ts';

const URL_KEYS = KEYS.filter((key) => key.endsWith(' URL'));

export const misspeltTest: ModelLintRule = {
  code: 'misspelt-test',
  severity: 'info',
  summary: 'A comment looks like a test, but `privet test` does not know its key and ignores it.',
  example: blocking('# Blokced URL = http://ads.example.com/', 'ads.example.com'),
  *check({ project }) {
    for (const { source, ast } of filesOfKind(project, 'actions')) {
      for (const statement of readStatements(source, ast.comments)) {
        const { key, name, value } = statement;
        const meant = key === undefined && /^https?:\/\//.test(value) ? nearest(name, URL_KEYS) : undefined;
        if (meant === undefined) continue;
        yield { source, range: statement, message: `${quote(name)} starts no test`, hint: `did you mean "${meant}"?` };
      }
    }
  },
};

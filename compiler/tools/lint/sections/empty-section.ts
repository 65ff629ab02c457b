import type { ModelLintRule } from '../rule.ts';
import { actionsSections } from './actions-sections.ts';

export const emptySection: ModelLintRule = {
  code: 'empty-section',
  severity: 'info',
  summary: 'A section has no patterns, so it applies to nothing. Its actions do not carry over to the next header.',
  example: { 'user.action': '{+block{Unwanted.}}\n{+handle-as-empty-document}\nads.example.com\n' },
  *check(model) {
    for (const { file, node } of actionsSections(model)) {
      if (node.patterns.length > 0 || node.header.kind === 'BadLine') continue;
      yield {
        source: file.source,
        range: node.header,
        message: 'this section has no patterns, so it applies to nothing',
        hint: 'the pattern "/" matches every URL',
      };
    }
  },
};

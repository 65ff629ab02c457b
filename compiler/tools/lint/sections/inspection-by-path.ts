import { createTester } from '../../../../runtime/engine/regex/tester.ts';
import type { ModelLintRule } from '../rule.ts';
import { actionsSections, switchesOn } from './actions-sections.ts';

export const inspectionByPath: ModelLintRule = {
  code: 'inspection-by-path',
  severity: 'info',
  summary:
    'HTTPS inspection is decided on the CONNECT, which has no path. A pattern with a path therefore never switches it on.',
  example: { 'user.action': '{+https-inspection}\nexample.com/promo/\n' },
  *check(model) {
    for (const { file, rules } of actionsSections(model).filter((each) => switchesOn(each, 'https-inspection'))) {
      for (const rule of rules) {
        if (rule.kind !== 'url' || !rule.program.path || createTester(rule.program.path)('/')) continue;
        yield {
          source: file.source,
          range: rule.node.path ?? rule.node,
          message: 'this never starts HTTPS inspection, which is decided before the path is known',
          hint: 'switch it on for the host, in a section of its own',
        };
      }
    }
  },
};

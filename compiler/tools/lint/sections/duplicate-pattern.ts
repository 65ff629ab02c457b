import { locate } from '../../../../grammar/source/diagnostic.ts';
import type { Range, SourceText } from '../../../../grammar/source/source-text.ts';
import type { ActionsSection } from '../../../model/model.ts';
import { blocking, type ModelLintRule } from '../rule.ts';
import { actionsSections } from './actions-sections.ts';
import { HashFilter, hashesIn } from './pattern-hashes.ts';

export const duplicatePattern: ModelLintRule = {
  code: 'duplicate-pattern',
  severity: 'info',
  summary: 'The same pattern appears twice under the same actions.',
  example: blocking('ads.example.com', 'track.example.com', 'ads.example.com'),
  *check(model) {
    const byActions = new Map<string, Map<string, { source: SourceText; node: Range }>>();
    const sections = actionsSections(model).filter(({ changes }) => changes.length > 0);
    for (const { file, changes, rules } of withPossibleDuplicates(sections)) {
      const { source } = file;
      const actions = JSON.stringify(changes);
      const seen = byActions.get(actions) ?? new Map();
      byActions.set(actions, seen);
      for (const { node } of rules) {
        const first = seen.get(node.text);
        if (!first) {
          seen.set(node.text, { source, node });
          continue;
        }
        const related = [{ ...locate(first.source, first.node), message: 'it first stands here' }];
        yield { source, range: node, message: 'this pattern stands under the same actions already', related };
      }
    }
  },
};

/** The sections, with only those rules whose text may occur twice. */
function withPossibleDuplicates(sections: readonly ActionsSection[]): ActionsSection[] {
  const [once, twice] = [new HashFilter(sections), new HashFilter(sections)];
  for (const section of sections) {
    const { text } = hashesIn(section);
    for (let index = 0; index < text.length; index++) (once.mayHave(text[index]) ? twice : once).add(text[index]);
  }
  return sections.map((section) => {
    const { text } = hashesIn(section);
    return { ...section, rules: section.rules.filter((_, index) => twice.mayHave(text[index])) };
  });
}

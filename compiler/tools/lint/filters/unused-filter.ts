import { quote } from '../../../../grammar/source/diagnostic.ts';
import { filesOfKind } from '../../../load/load-project.ts';
import type { ModelLintRule } from '../rule.ts';
import { filterBlocks } from './filter-blocks.ts';

export const unusedFilter: ModelLintRule = {
  code: 'unused-filter',
  severity: 'info',
  summary: 'No section switches this filter or tagger on. A filter file that is checked alone gets no such note.',
  example: { 'user.action': '{-block}\nexample.com\n', 'user.filter': 'FILTER: tidy Tidies up.\ns/a/b/\n' },
  *check(model) {
    if (filesOfKind(model.project, 'actions').length === 0) return;
    const used = new Set(
      model.sections
        .flatMap(({ changes }) => changes)
        .flatMap(([action, change]) =>
          typeof change === 'object' ? change.add.map((name) => `${action} ${name}`) : [],
        ),
    );
    for (const { source, block } of filterBlocks(model)) {
      const { filterKind, name } = block;
      if (used.has(`${filterKind} ${name.text}`)) continue;
      yield {
        source,
        range: name,
        message: `no section has ${quote(`+${filterKind}{${name.text}}`)}, so this never runs`,
      };
    }
  },
};

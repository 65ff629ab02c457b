import { locate, quote } from '../../../../grammar/source/diagnostic.ts';
import type { ModelLintRule } from '../rule.ts';
import { filterBlocks, type PlacedFilter } from './filter-blocks.ts';

export const duplicateFilter: ModelLintRule = {
  code: 'duplicate-filter',
  severity: 'warning',
  summary: 'Of two filters of one kind and name, the first is used. A later file cannot override an earlier one.',
  example: { 'user.filter': 'FILTER: tidy Old.\ns/a/b/\n\nFILTER: tidy New.\ns/a/c/\n' },
  *check(model) {
    const firsts = new Map<string, PlacedFilter>();
    for (const filter of filterBlocks(model)) {
      const { source, block } = filter;
      const key = `${block.filterKind} ${block.name.text}`;
      const first = firsts.get(key);
      if (!first) {
        firsts.set(key, filter);
        continue;
      }
      yield {
        source,
        range: block.name,
        message: `${quote(block.name.text)} is defined already, so this definition is never used`,
        related: [{ ...locate(first.source, first.block.name), message: 'the first one wins' }],
        hint: 'give this one another name, and switch that on in place of the first',
      };
    }
  },
};

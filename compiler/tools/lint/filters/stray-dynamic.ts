import { asksForVariables } from '../../../../grammar/filters/parse-job.ts';
import { quote } from '../../../../grammar/source/diagnostic.ts';
import { filtering, type ModelLintRule } from '../rule.ts';
import { filterBlocks } from './filter-blocks.ts';

export const strayDynamic: ModelLintRule = {
  code: 'stray-dynamic',
  severity: 'warning',
  summary: 'A "D" near the end of any line, even one that is not a job, switches on the variables of the whole filter.',
  example: filtering('TODO: Drop banners too\ns/price/$path/'),
  *check(model) {
    for (const { source, block } of filterBlocks(model)) {
      const asking = block.dynamic ? block.lines.filter(asksForVariables) : [];
      const isMeant = asking.some((line) => line.kind === 'Job' && line.options.ignored.trim() === '');
      if (asking.length === 0 || isMeant) continue;
      yield {
        source,
        range: asking[0],
        message: `a "D" in this line is taken for the option, and makes all of ${quote(block.name.text)} dynamic`,
        hint: '"$url", "$path", "$host" and "$origin" are now replaced in each of its jobs; a comment starts with "#"',
      };
    }
  },
};

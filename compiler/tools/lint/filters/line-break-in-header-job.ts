import type { Job } from '../../../../grammar/filters/ast.ts';
import type { PcreBranch } from '../../../../grammar/pcre/ast.ts';
import { LINE_FILTER_KINDS } from '../../../../runtime/engine/filters/program.ts';
import { filtering, type ModelLintRule } from '../rule.ts';
import { filterBlocks } from './filter-blocks.ts';

export const lineBreakInHeaderJob: ModelLintRule = {
  code: 'line-break-in-header-job',
  severity: 'warning',
  summary:
    'A header filter or tagger sees one line at a time, without its line break. A job that requires one can never match.',
  example: filtering('s/^Via:.*\\r\\n//i', 'CLIENT-HEADER-FILTER'),
  *check(model) {
    const filters = filterBlocks(model);
    for (const kind of LINE_FILTER_KINDS) {
      const jobs = filters
        .filter(({ block }) => block.filterKind === kind)
        .flatMap(({ source, block }) => block.lines.flatMap((job) => (job.kind === 'Job' ? { source, job } : [])));
      // Then a later job may really meet one.
      if (jobs.some(({ job }) => insertsLineBreak(job))) continue;
      for (const { source, job } of jobs.filter(({ job }) => job.regex.branches.every(needsLineBreak))) {
        yield {
          source,
          range: job.regex,
          message: 'this can never match: a header reaches the job without its line break',
          hint: 'leave out the "\\r" and "\\n"; a header that is replaced by nothing is removed',
        };
      }
    }
  },
};

function needsLineBreak({ items }: PcreBranch): boolean {
  return items.some((item) => item.kind === 'PcreLiteral' && item.text.includes('\n'));
}

function insertsLineBreak({ replacement }: Job): boolean {
  return replacement.parts.some((part) => part.kind === 'ReplacementEscape' && part.text === '\n');
}

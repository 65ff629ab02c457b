import type { PcrePattern } from '../../../../grammar/pcre/ast.ts';
import { forEachItem } from '../../../../grammar/pcre/walk.ts';
import { runsOnBodies } from '../../../../runtime/engine/filters/program.ts';
import { backtrackingDegree } from '../../../model/regex/backtracking.ts';
import { filtering, type JobLintRule } from '../rule.ts';

// A degree is a bound for the worst page. A repeat such as "[^>]*" ends with its tag on real ones, while ".*" runs on.
const BAD_DEGREE = 5;
const BAD_DEGREE_WITH_DOTS = 3;

export const slowJob: JobLintRule = {
  code: 'slow-job',
  severity: 'info',
  summary:
    'A job can backtrack badly. Where it runs out of time on a page, the rest of its filter is skipped for that page.',
  example: filtering('s@<(\\w+) .*class=.promo.*>.*</\\1>@@g'),
  *check({ regex }, { filterKind }) {
    const degree = backtrackingDegree(regex);
    const badOnPages = endlessDots(regex) > 1 ? BAD_DEGREE_WITH_DOTS : BAD_DEGREE;
    if (runsOnBodies(filterKind) ? degree < badOnPages : Number.isFinite(degree)) return;
    const growth = Number.isFinite(degree) ? `with its length to the power of ${degree}` : 'exponentially';
    yield {
      range: regex,
      message: `this can backtrack badly: on an unlucky text, its time can grow ${growth}`,
      hint: 'let each repeat stop where the next part begins, as "[^>]*>" does and ".*>" does not',
    };
  },
};

function endlessDots({ branches }: PcrePattern): number {
  let count = 0;
  forEachItem(branches, (item) => {
    if (item.kind === 'PcreRepeat' && item.max === undefined && item.item.kind === 'PcreDot') count++;
  });
  return count;
}

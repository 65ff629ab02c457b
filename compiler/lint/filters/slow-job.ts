import { runsOnBodies } from '../../../runtime/filters/program.ts';
import { backtrackingDegree } from '../../regex/backtracking.ts';
import { filtering, type JobRule } from '../rule.ts';

/** Most useful jobs are quadratic at worst, on pages that nobody writes. */
const HARMLESS_DEGREE = 3;

export const slowJob: JobRule = {
  code: 'slow-job',
  severity: 'info',
  summary:
    'A job can backtrack badly. Where it runs out of time on a page, the rest of its filter is skipped for that page.',
  example: filtering('s@<(\\w+) .*class=.promo.*>.*</\\1>@@g'),
  *check({ regex }, { filterKind }) {
    const degree = backtrackingDegree(regex);
    if (runsOnBodies(filterKind) ? degree <= HARMLESS_DEGREE : Number.isFinite(degree)) return;
    const growth = Number.isFinite(degree) ? `with its length to the power of ${degree}` : 'exponentially';
    yield {
      range: regex,
      message: `this can backtrack badly: on an unlucky text, its time can grow ${growth}`,
      hint: 'let each repeat stop where the next part begins, as "[^>]*>" does and ".*>" does not',
    };
  },
};

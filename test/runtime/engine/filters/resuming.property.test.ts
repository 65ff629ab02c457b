// A watchdog may stop a run anywhere. It then goes on where it was, or moves to a thread.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { BodyEditor } from '../../../../runtime/engine/filters/body-editor.ts';
import { BodyPlanner } from '../../../../runtime/engine/filters/body-plan.ts';
import { BodyRun } from '../../../../runtime/engine/filters/body-run.ts';
import { propertyOptions } from '../../../support/property.ts';
import { compileFilterText, VARIABLES } from '../../../support/regex.ts';
import { joined, words } from '../../../support/regex-cases.ts';

const JOBS = words('s/<qz>/<jx>/g s/<jx>//g s/<qz>/$0/g s/<jx>/<qz><qz>/ s/a*/-/g s/(?<=>)(a|<)/$1$1/g s/$/!/g');

test('a run that is interrupted gives the same body, and makes no replacement twice', (t) => {
  const { replace } = BodyEditor.prototype;
  let [calls, interval] = [0, 0];
  t.mock.method(BodyEditor.prototype, 'replace', function (this: BodyEditor, ...what: Parameters<typeof replace>) {
    replace.apply(this, what);
    if (++calls % interval === 0) throw 'interrupted';
  });
  const page = joined(words('<qz> <jx> a b'), 12, '', 1);
  const property = fc.property(joined(JOBS, 3, '\n', 1), page, fc.nat(3), fc.boolean(), (jobs, text, gap, moves) => {
    const plan = new BodyPlanner().plan(compileFilterText(`FILTER: f\n${jobs}`).filters);
    const outcome = (every: number) => {
      [calls, interval] = [0, every];
      let run = new BodyRun(plan, { body: Buffer.from(text), filter: 0, job: 0, matched: false }, VARIABLES);
      for (;;) {
        try {
          run.runUnguarded();
          return [Buffer.from(run.progress.body).toString(), run.progress.matched, calls];
        } catch (error) {
          assert.equal(error, 'interrupted');
          if (moves) run = new BodyRun(plan, structuredClone(run.progress), VARIABLES);
        }
      }
    };
    assert.deepEqual(outcome(gap + 1), outcome(Number.POSITIVE_INFINITY));
  });
  fc.assert(property, propertyOptions(200));
});

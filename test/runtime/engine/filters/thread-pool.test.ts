import assert from 'node:assert/strict';
import { type TestContext, test } from 'node:test';
import { setImmediate as nextIteration } from 'node:timers/promises';
import { FilterThread } from '../../../../runtime/engine/filters/filter-thread.ts';
import { ThreadPool } from '../../../../runtime/engine/filters/thread-pool.ts';
import { VARIABLES } from '../../../support/regex.ts';

const progress = { body: Buffer.from('a'), filter: 0, job: 0, matched: false };

/** A pool whose threads end a body, with a timeout, only when the test says so. */
function scriptedPool({ mock }: TestContext) {
  const started: { who: string; budgetMs: number; timeOut(): void }[] = [];
  const reply = { progress, failures: [{ filter: 0, job: 0, reason: 'out of time' }] };
  const { finish } = FilterThread.prototype;
  const scripted: typeof finish = async function (this: FilterThread, ...task) {
    const [, , { origin, host }, budgetMs] = task;
    const told = new Promise<void>((timeOut) => started.push({ who: `${origin} ${host}`, budgetMs, timeOut }));
    await Promise.all([told, finish.apply(this, task)]);
    return reply;
  };
  mock.method(FilterThread.prototype, 'finish', scripted);
  const pool = new ThreadPool();
  const send = (origin: string, host: string) => pool.finish([], progress, { ...VARIABLES, origin, host });
  return { started, send };
}

test('neither one host nor one client keeps the others from the threads', async (t) => {
  const { started, send } = scriptedPool(t);
  const slow = [1, 2, 3, 4].map(() => send('ann', 'slow.test'));
  const replies = Promise.all([...slow, send('ann', 'other.test'), send('bob', 'other.test')]);
  t.after(async () => {
    const timer = setInterval(() => started.shift()?.timeOut());
    await replies.finally(() => clearInterval(timer));
  });
  await nextIteration();
  started[0].timeOut();
  await slow[0];
  await nextIteration();
  assert.deepEqual(
    started.map(({ who }) => who),
    ['ann slow.test', 'ann slow.test', 'bob other.test', 'ann other.test'],
  );
});

test('a queue of runaways from one host gets a smaller budget, until it is empty', async (t) => {
  const { started, send } = scriptedPool(t);
  const drain = async (count: number) => {
    const replies = Array.from({ length: count }, () => send('ann', 'slow.test'));
    for (const reply of replies) {
      await nextIteration();
      started[0].timeOut();
      await reply;
      budgets.push(started.shift()?.budgetMs);
    }
  };
  const budgets: unknown[] = [];
  await drain(7);
  await drain(1);
  assert.deepEqual(budgets, [2000, 2000, 2000, 2000, 2000, 100, 100, 2000]);
});

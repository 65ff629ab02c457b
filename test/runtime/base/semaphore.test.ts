import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setImmediate as nextIteration } from 'node:timers/promises';
import { Semaphore } from '../../../runtime/base/semaphore.ts';

test('callers are served in order while any capacity is free', async () => {
  const semaphore = new Semaphore(10);
  const served: number[] = [];
  for (const weight of [6, 20, 1]) void semaphore.acquire(weight).then(() => served.push(weight));
  const afterReleasing = async (weight: number) => {
    semaphore.release(weight);
    await nextIteration();
    return [[...served], semaphore.waiting];
  };
  assert.deepEqual(await afterReleasing(6), [[6, 20], 1]);
  assert.deepEqual(await afterReleasing(20), [[6, 20, 1], 0]);
});

test('a task that fails releases its weight', async () => {
  const semaphore = new Semaphore(1);
  await assert.rejects(
    semaphore.run(() => Promise.reject(new Error('no'))),
    /no/,
  );
  assert.equal(semaphore.full, false);
});

test('a caller that waits too long is rejected, and the others keep their order', async ({ mock }) => {
  mock.timers.enable({ apis: ['setTimeout'] });
  const semaphore = new Semaphore(1, 20);
  const order: string[] = [];
  await semaphore.acquire();
  const late = semaphore.run(async () => order.push('late'));
  mock.timers.tick(20);
  await assert.rejects(late, /too many others/);
  const others = ['second', 'third'].map((name) => semaphore.run(async () => order.push(name)));
  semaphore.release();
  await Promise.all(others);
  assert.deepEqual([order, semaphore.full], [['second', 'third'], false]);
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Budget, OutOfTime } from '../../../runtime/base/budget.ts';
import { threadCpuMs } from '../../../runtime/base/cpu-clock.ts';
import { runWithWatchdog } from '../../../runtime/base/watchdog.ts';

/** Passes time without using the CPU, as a thread does while the system runs others. */
const starve = (ms: number) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

test('the wall clock is loaded before any work, since to be stopped while loading it would lose it for good', (t) => {
  const now = t.mock.method(performance, 'now');
  let calls = 0;
  runWithWatchdog(60_000, () => (calls = now.mock.callCount()));
  assert.ok(calls > 0);
});

test('endless work is stopped, after it has had its CPU time', () => {
  const start = threadCpuMs();
  assert.throws(() => new Budget(30).run(() => /(x+x+)+y/.test('x'.repeat(60))), OutOfTime);
  assert.ok(threadCpuMs() - start >= 30);
});

test('work that ends in time gives its result, or its own error', () => {
  const budget = new Budget(60_000);
  assert.equal(
    budget.run(() => 7),
    7,
  );
  assert.throws(() => budget.run(() => JSON.parse('')), SyntaxError);
});

test('work that the watchdog stops before it has had its CPU time is called again', () => {
  let calls = 0;
  const work = () => (++calls === 1 ? starve(60_000) : 'done');
  assert.equal(new Budget(50).run(work), 'done');
});

test('checks count CPU time, and not waiting', () => {
  const budget = new Budget(50);
  for (let round = 0; round < 5; round++) {
    budget.check();
    starve(30);
  }
  assert.throws(() => {
    for (;;) budget.check();
  }, OutOfTime);
  budget.extend(60_000);
  assert.equal(budget.isSpent(), false);
});

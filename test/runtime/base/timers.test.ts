import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Timers } from '../../../runtime/base/timers.ts';

test('each timer expires once, unless it has been removed, even by another in the same tick', ({ mock }) => {
  mock.timers.enable({ apis: ['setInterval'] });
  const timers = new Timers();
  const expired: string[] = [];
  const [a, b, c, d, e] = [...'abcde'].map((name) => {
    const timer = timers.add(() => {
      expired.push(name);
      timers.remove(timer);
      if (name === 'a') timers.remove(d);
    });
    timer.set(1);
    return timer;
  });
  timers.remove(b);
  timers.remove(b);
  c.set(2);
  for (let ticks = 0; ticks < 5; ticks++) mock.timers.tick(250);
  assert.deepEqual(expired.toSorted(), ['a', 'e']);
  for (const gone of [a, e]) gone.set(1);
  for (let ticks = 0; ticks < 8; ticks++) mock.timers.tick(250);
  assert.deepEqual(expired.toSorted(), ['a', 'c', 'e']);
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { InlineScheduler } from '../../../../runtime/engine/filters/inline-scheduler.ts';

const endless = () => /(x+x+)+y/.test('x'.repeat(60));
const faulty = () => JSON.parse('');

test('work that is slow or faulty fails alone, wherever it stands', async () => {
  const scheduler = new InlineScheduler(() => false);
  const done = new Set<string>();
  const quick = (name: string) => () => done.add(name);
  const works = [endless, quick('a'), endless, quick('b'), faulty, quick('c')];
  const results = await Promise.all(works.map((work) => scheduler.run(work)));
  assert.deepEqual(results, [false, true, false, true, false, true]);
  assert.deepEqual([...done].sort(), ['a', 'b', 'c']);
  assert.equal(await scheduler.run(quick('later')), true);
});

test('the event loop goes on between slices, and new work does not wait for slow work', async () => {
  const scheduler = new InlineScheduler(() => true);
  const events: string[] = [];
  const slow = scheduler.run(endless).then(() => events.push('slow'));
  await new Promise(setImmediate);
  await Promise.all([slow, scheduler.run(() => {}).then(() => events.push('quick'))]);
  assert.deepEqual(events, ['quick', 'slow']);
});

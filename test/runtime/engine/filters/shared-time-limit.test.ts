import assert from 'node:assert/strict';
import { test } from 'node:test';
import { SharedTimeLimit } from '../../../../runtime/engine/filters/shared-time-limit.ts';

const endless = () => /(x+x+)+y/.test('x'.repeat(60));
const faulty = () => JSON.parse('');

test('work that is slow or faulty fails alone, wherever it stands', async () => {
  const limit = new SharedTimeLimit(() => 200);
  const done = new Set<string>();
  const quick = (name: string) => () => done.add(name);
  const works = [endless, quick('a'), endless, quick('b'), faulty, quick('c')];
  assert.deepEqual(await Promise.all(works.map((work) => limit.run(work))), [false, true, false, true, false, true]);
  assert.deepEqual([...done], ['a', 'b', 'c']);
  assert.equal(await limit.run(quick('later')), true);
});

test('the event loop gets a turn after each limit that is used up', async () => {
  const limit = new SharedTimeLimit(() => 5);
  const events: string[] = [];
  const stopped = async () => {
    await limit.run(endless);
    events.push('stopped');
    setTimeout(() => events.push('timer'));
  };
  await Promise.all([stopped(), stopped(), stopped()]);
  assert.ok(events.includes('timer'), events.join());
});

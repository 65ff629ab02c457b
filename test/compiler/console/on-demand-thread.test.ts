import assert from 'node:assert/strict';
import { test } from 'node:test';
import { OnDemandThread } from '../../../compiler/console/on-demand-thread.ts';

const COUNTER = `import { parentPort } from 'node:worker_threads';
  let count = 0;
  parentPort.on('message', async (text) => {
    if (text === 'fail') throw new Error('failed');
    parentPort.postMessage(text + ++count);
  });`;

test('a thread keeps its state between requests, until it has been idle or has failed', async (t) => {
  t.mock.timers.enable({ apis: ['setTimeout'] });
  const thread = new OnDemandThread<string, string>(
    new URL(`data:text/javascript,${encodeURIComponent(COUNTER)}`),
    1000,
  );
  assert.deepEqual(await Promise.all([thread.ask('a'), thread.ask('b')]), ['a1', 'b2']);
  t.mock.timers.tick(999);
  assert.equal(await thread.ask('c'), 'c3');
  t.mock.timers.tick(1000);
  assert.equal(await thread.ask('d'), 'd1');
  await assert.rejects(thread.ask('fail'), /failed/);
  assert.equal(await thread.ask('e'), 'e1');
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { pollPause } from '../../../runtime/service/sources/poll-pause.ts';

const seconds = (interval: number, hasRules: boolean, random = 0) =>
  [0, 1, 2, 3, 4, 5000].map((failures) => pollPause(interval * 1000, { hasRules, failures }, random) / 1000);

test('failures double the wait, up to eight intervals or an hour', () => {
  assert.deepEqual(seconds(300, true), [300, 600, 1200, 2400, 2400, 2400]);
  assert.deepEqual(seconds(1000, true), [1000, 2000, 3600, 3600, 3600, 3600]);
  assert.deepEqual(seconds(86_400, true), Array(6).fill(86_400));
});

test('a device without rules tries sooner', () => {
  assert.deepEqual(seconds(300, false), [60, 2, 4, 8, 16, 60]);
});

test('jitter never lengthens the wait', () => {
  assert.deepEqual(seconds(100, true, 1), [90, 140, 280, 560, 560, 560]);
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { OutOfTime, withTimeLimit } from '../../../../runtime/engine/regex/time-limit.ts';

test('the clock is loaded before any work, since to be stopped while loading it would lose it for good', (t) => {
  const now = t.mock.method(performance, 'now');
  assert.ok(withTimeLimit(60_000, () => now.mock.callCount()) > 0);
});

test('endless work is stopped', () => {
  assert.throws(() => withTimeLimit(10, () => /(x+x+)+y/.test('x'.repeat(60))), OutOfTime);
});

test('work that ends in time gives its result, or its own error', () => {
  assert.equal(
    withTimeLimit(60_000, () => 7),
    7,
  );
  assert.throws(() => withTimeLimit(60_000, () => JSON.parse('')), SyntaxError);
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { OutOfTime, withTimeLimit } from '../../../runtime/regex/time-limit.ts';

test('the clock survives work that is stopped while it reads the clock for the first time', () => {
  const endless = () => {
    for (;;) performance.now();
  };
  assert.throws(() => withTimeLimit(1, endless), OutOfTime);
  assert.ok(performance.now() > 0);
});

test('work that ends in time gives its result, or its own error', () => {
  assert.equal(
    withTimeLimit(60_000, () => 7),
    7,
  );
  assert.throws(() => withTimeLimit(60_000, () => JSON.parse('')), SyntaxError);
});

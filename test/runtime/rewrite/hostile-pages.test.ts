// Times and memory are in the benchmark of the same name.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { PAGES, startUnderAttack } from '../../support/hostile-pages.ts';

for (const name of ['gzip-bomb', 'zstd-bomb']) {
  test(`a ${name} of 512 MB arrives as it was sent, and others are served`, async (context) => {
    const { bodies, waits } = await (await startUnderAttack(context)).attack(name, 8);
    for (const body of bodies) assert(body === String(PAGES[name].body));
    assert(waits.length > 0);
  });
}

test("a runaway regex is stopped, its page keeps the other filter's work, and others are served", async (context) => {
  const { proxy, attack } = await startUnderAttack(context);
  const { bodies, waits } = await attack('runaway', 1);
  assert.deepEqual(bodies, [String(PAGES.runaway.body).replace('cat', 'tiger')]);
  // Had it held the event loop, the first of them would have come after it.
  assert(waits.length > 2, `only ${waits.length} others were answered meanwhile`);
  assert.equal(proxy.child.exitCode, null);
});

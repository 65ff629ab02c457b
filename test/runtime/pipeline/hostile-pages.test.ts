// Times and memory are in the benchmark of the same name.
import assert from 'node:assert/strict';
import { afterEach, test } from 'node:test';
import { PAGES, startUnderAttack } from '../../support/hostile-pages.ts';
import { closeAll } from '../../support/servers.ts';

afterEach(closeAll);

for (const name of ['gzip-bomb', 'zstd-bomb']) {
  test(`a ${name} of 512 MB arrives as it was sent, and others are served`, async () => {
    const { bodies, waits } = await (await startUnderAttack()).attack(name, 8);
    for (const body of bodies) assert(body === String(PAGES[name].body));
    assert(waits.length > 0);
  });
}

test("a runaway regex is stopped, its page keeps the other filter's work, and others are served", async () => {
  const { proxy, attack } = await startUnderAttack();
  const { bodies, waits } = await attack('runaway', 1);
  assert.deepEqual(bodies, [String(PAGES.runaway.body).replace('cat', 'tiger')]);
  // Had it held the event loop, the first of them would have come after it.
  assert(waits.length > 2, `only ${waits.length} others were answered meanwhile`);
  assert.equal(proxy.child.exitCode, null);
});

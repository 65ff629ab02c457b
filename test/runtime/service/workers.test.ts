import assert from 'node:assert/strict';
import path from 'node:path';
import { afterEach, test } from 'node:test';
import {
  eventually,
  get,
  markAt,
  markedBundle,
  type Running,
  replaceFile,
  startProxyProcess,
  WITH_ADMIN,
} from '../../support/device.ts';
import { closeAll, startHttpOrigin } from '../../support/servers.ts';
import { type Files, tempFolder } from '../../support/temp-folder.ts';

afterEach(closeAll);

const FROM_A_PAGE = { headers: { referer: 'http://p.p/' } };

async function startTwo(config = '', files?: Files) {
  const bundle = (serial: number) => markedBundle(serial, { config: `debug 1024\n${config}`, files });
  const file = path.join(tempFolder({ rules: await bundle(1) }), 'rules');
  const proxy = await startProxyProcess([file, '--workers', '2', '--log-format', 'json', ...WITH_ADMIN]);
  return { proxy, swapTo: async (serial: number) => replaceFile(file, await bundle(serial)) };
}

/** New connections go to the workers in turn. */
function allAnswer(proxy: Running, url: string, status: number) {
  return eventually(async () => {
    for (let turn = 0; turn < 6; turn++) assert.equal((await get(proxy.port, url)).status, status);
  });
}

/** The workers that have logged a block, once there are `count` of them. */
function workerIds(proxy: Running, count: number) {
  return eventually(async () => {
    await markAt(proxy.port);
    const ids = new Set([...proxy.log.matchAll(/"pid":(\d+),"level":"crunch"/g)].map(([, id]) => Number(id)));
    assert.equal(ids.size, count);
    return [...ids];
  });
}

test('the toggle, client tags and learnt trust agree between workers', async () => {
  const origin = await startHttpOrigin((_, response) => response.end());
  const config = `forward / ${origin.authority}\nenable-remote-toggle 1\nclient-specific-tag free Lifts blocks.`;
  const { proxy } = await startTwo(`${config}\nactionsfile tags.action\ntrustfile trust`, {
    'tags.action': '{-block}\nCLIENT-TAG:^free$',
    trust: '~.test\n+friend.example',
  });
  await get(proxy.port, 'http://p.p/toggle?set=disable', FROM_A_PAGE);
  await allAnswer(proxy, 'http://a.test/', 200);
  await get(proxy.port, 'http://p.p/toggle?set=enable', FROM_A_PAGE);
  await allAnswer(proxy, 'http://a.test/', 403);

  await get(proxy.port, 'http://p.p/toggle-client-tag?tag=free&toggle-state=1&expires=0', FROM_A_PAGE);
  await allAnswer(proxy, 'http://a.test/', 200);

  await allAnswer(proxy, 'http://linked.example/', 403);
  await get(proxy.port, 'http://linked.example/', { headers: { referer: 'http://friend.example/' } });
  await allAnswer(proxy, 'http://linked.example/', 200);
});

test('a dead worker is replaced by one with the newest rules and state', async () => {
  const { proxy, swapTo } = await startTwo('client-specific-tag t A tag.\nactionsfile tags.action', {
    'tags.action': '{+redirect{http://b.test/} -block}\nCLIENT-TAG:^t$',
  });
  await swapTo(2);
  await proxy.serves(2);
  const [victim] = await workerIds(proxy, 2);
  await get(proxy.port, 'http://p.p/toggle-client-tag?tag=t&toggle-state=1&expires=0', FROM_A_PAGE);
  await allAnswer(proxy, 'http://a.test/', 302);

  process.kill(victim, 'SIGKILL');
  await proxy.logs(/A worker has ended \(SIGKILL\)/);
  await workerIds(proxy, 3);
  for (let turn = 0; turn < 4; turn++) assert.equal((await get(proxy.port, 'http://a.test/')).status, 302);
  await get(proxy.port, 'http://p.p/toggle-client-tag?tag=t&toggle-state=0', FROM_A_PAGE);
  await allAnswer(proxy, 'http://a.test/', 403);
  for (let turn = 0; turn < 4; turn++) assert.equal(await markAt(proxy.port), '2');
});

test('the metrics count the requests of all workers', async () => {
  const { proxy } = await startTwo();
  for (let turn = 0; turn < 10; turn++) await markAt(proxy.port);
  await eventually(async () =>
    assert.match((await proxy.admin('/metrics')).body, /^privet_requests_total\{outcome="blocked"\} 10$/m),
  );
});

for (const signal of ['SIGTERM', 'SIGKILL'] as const) {
  test(`no worker outlives the first process after ${signal}`, async () => {
    const { proxy } = await startTwo();
    // This resolves only when every process has let go of the log's pipe.
    assert.equal(await proxy.stop(signal), signal === 'SIGTERM' ? 0 : null);
    await assert.rejects(markAt(proxy.port), /ECONNREFUSED/);
    assert.doesNotMatch(proxy.log, /"level":"error"/);
  });
}

test('a client waits for a new worker when all have died at once', async () => {
  const { proxy } = await startTwo();
  for (const id of await workerIds(proxy, 2)) process.kill(id, 'SIGKILL');
  assert.equal(await markAt(proxy.port), '1');
  await workerIds(proxy, 4);
  assert.equal((await proxy.admin('/healthz')).status, 200);
});

test('SIGUSR1 opens no debugger, in any process', async () => {
  const { proxy, swapTo } = await startTwo();
  for (const id of [Number(proxy.child.pid), ...(await workerIds(proxy, 2))]) process.kill(id, 'SIGUSR1');
  await swapTo(2);
  await proxy.logs(/Reloaded/);
  assert.equal(await proxy.stop(), 0);
  assert.doesNotMatch(proxy.log, /debugger|inspector|has ended/i);
});

import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import net from 'node:net';
import path from 'node:path';
import { afterEach, test } from 'node:test';
import {
  ANY_PORT,
  eventually,
  get,
  keepBusy,
  keyPair,
  markAt,
  markedBundle,
  replaceFile,
  startBundleHost,
  startProxyProcess,
  startSlowOrigin,
  WITH_ADMIN,
} from '../../support/device.ts';
import { closeAll, freePort, startHttpOrigin } from '../../support/servers.ts';
import { tempFolder } from '../../support/temp-folder.ts';

afterEach(closeAll);

const saved = (bundle: Uint8Array) => path.join(tempFolder({ 'rules.privet': bundle }), 'rules.privet');

for (const workers of ['1', '2']) {
  test(`swaps under load lose no request and no connection, with ${workers} worker(s)`, async () => {
    const origin = await startHttpOrigin((request, response) => response.end(request.url));
    const bundle = (serial: number) => markedBundle(serial, { config: 'keep-alive-timeout 300' });
    const host = await startBundleHost(await bundle(0));
    const flags = ['--allow-unsigned', '--poll', '0.02', '--state-dir', tempFolder(), '--workers', workers];
    const proxy = await startProxyProcess([host.url, ...flags, ...ANY_PORT]);
    await proxy.serves(0);

    const agent = new http.Agent({ keepAlive: true });
    const sockets = new Set();
    agent.on('free', (socket) => sockets.add(socket));
    let count = 0;
    const finish = keepBusy(6, async (client) => {
      const page = `/${count++}`;
      const answer = await get(proxy.port, `http://${origin.authority}${page}`, client < 4 ? { agent } : {});
      assert.deepEqual(answer, { status: 200, body: page });
    });
    for (let serial = 1; serial <= 15; serial++) {
      host.content = await bundle(serial);
      await proxy.serves(serial);
    }
    const { answered, lost } = await finish();
    assert.deepEqual(lost, []);
    assert.ok(answered > 15 && sockets.size <= 4, `${answered} requests on ${sockets.size} connections`);
    assert.equal(host.statuses.filter((status) => status === 200).length, 16);
  });
}

test('a request ends under the rules that it began with, and a tunnel stays open', async () => {
  const [origin, far] = [await startSlowOrigin(), await startHttpOrigin((_, response) => response.end('through'))];
  const filtering = (serial: number) =>
    markedBundle(serial, {
      config: 'actionsfile f.action\nfilterfile f.filter',
      files: { 'f.action': '{+filter{f}}\n/', 'f.filter': `FILTER: f\ns/page/rules ${serial}/` },
    });
  const file = saved(await filtering(1));
  const proxy = await startProxyProcess([file, ...ANY_PORT]);
  const tunnel = net.connect(proxy.port, '127.0.0.1').on('error', () => undefined);
  tunnel.write(`CONNECT ${far.authority} HTTP/1.1\r\n\r\n`);
  await once(tunnel, 'data');
  const slow = get(proxy.port, origin.url);
  const response = await origin.asked;

  replaceFile(file, await filtering(2));
  await proxy.serves(2);
  response.setHeader('content-type', 'text/html').end('page');
  assert.equal((await slow).body, 'rules 1');
  tunnel.write('GET / HTTP/1.1\r\nHost: a\r\n\r\n');
  assert.match(String(await once(tunnel, 'data')), /through$/);
});

test('a file is reloaded when it changes, and a bad or missing one leaves the rules in force', async () => {
  const { key, flags } = keyPair();
  const file = saved(await markedBundle(2, { key }));
  const proxy = await startProxyProcess([file, ...flags, ...WITH_ADMIN]);
  replaceFile(file, await markedBundle(3));
  await eventually(async () => assert.match((await proxy.status()).lastError, /signed/));
  fs.rmSync(path.dirname(file), { recursive: true });
  await proxy.logs(/No update from .*rules.privet: no such file/);
  assert.equal(await markAt(proxy.port), '2');

  fs.mkdirSync(path.dirname(file));
  fs.writeFileSync(file, await markedBundle(1, { key }));
  await proxy.serves(1);
  const { unchanged } = (await proxy.status()).updates;
  proxy.child.kill('SIGHUP');
  await eventually(async () => assert.ok((await proxy.status()).updates.unchanged > unchanged));
});

test('a setting that needs a restart is named', async () => {
  const [port, other] = [await freePort(), await freePort()];
  const file = saved(await markedBundle(1, { config: `listen-address 127.0.0.1:${port}` }));
  const proxy = await startProxyProcess([file]);
  replaceFile(file, await markedBundle(2, { config: `listen-address 127.0.0.1:${other}\nlisten-backlog 5` }));
  await proxy.logs(/listen-address has changed.*restart\n.*listen-backlog has changed/);
  assert.equal(await markAt(port), '2');
});

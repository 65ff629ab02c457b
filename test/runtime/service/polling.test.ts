import assert from 'node:assert/strict';
import fs from 'node:fs';
import type http from 'node:http';
import path from 'node:path';
import { afterEach, test } from 'node:test';
import { VERSION_OFFSET } from '../../../runtime/engine/format/format.ts';
import { PRIVET_PROXY } from '../../support/cli.ts';
import {
  eventually,
  get,
  keyPair,
  markAt,
  markedBundle,
  Running,
  startBundleHost,
  startProxyProcess,
  WITH_ADMIN,
} from '../../support/device.ts';
import { closeAll, freePort } from '../../support/servers.ts';
import { tempFolder } from '../../support/temp-folder.ts';

afterEach(closeAll);

const { key, flags: keyFlags } = keyPair();
const signed = (serial: number) => markedBundle(serial, { key });
const polling = (url: string, stateDir = tempFolder()) => [
  ...[url, '--poll', '0.05', '--state-dir', stateDir],
  ...keyFlags,
  ...WITH_ADMIN,
];
const failsWith = (proxy: Running, cause: RegExp) =>
  Promise.all([proxy.logs(cause), eventually(async () => assert.match((await proxy.status()).lastError, cause))]);

function changed(bundle: Uint8Array, offset: number) {
  return bundle.map((byte, index) => (index === offset ? byte + 1 : byte));
}

test('a device follows its host, and downloads each bundle once', async () => {
  const host = await startBundleHost(await signed(1));
  const proxy = await startProxyProcess(polling(host.url));
  await proxy.serves(1);
  host.content = await signed(2);
  await proxy.serves(2);
  await eventually(() => assert.equal(host.statuses.at(-1), 304));
  assert.equal(host.statuses.filter((status) => status === 200).length, 2);
  const { serial, revision, lastError, lastPoll } = await proxy.status();
  assert.deepEqual({ serial, revision, lastError }, { serial: 2, revision: 'r2', lastError: null });
  assert.ok(Date.parse(lastPoll) <= Date.now());

  host.content = await markedBundle(2, { key, files: { 'marked.action': '{+block{mark-equal-}}\n/' } });
  await proxy.serves('equal');
});

test('each kind of bad update is refused with its cause, and the next good one is taken', async () => {
  const host = await startBundleHost(await signed(10));
  const proxy = await startProxyProcess(polling(host.url));
  const newer = await signed(99);
  const refusals: [RegExp, Uint8Array | http.RequestListener][] = [
    [/not signed|unsigned/, await markedBundle(99)],
    [/signature/, await markedBundle(99, { key: keyPair().key })],
    [/older: its serial is 9,/, await signed(9)],
    [/checksum|altered/, changed(newer, newer.length >> 1)],
    [/truncated|cut/, newer.subarray(0, -100)],
    [/HTML/, Buffer.from('<!DOCTYPE html>\n<html><title>Please log in</title></html>')],
    [/format/, changed(newer, VERSION_OFFSET)],
    [/answered 404/, (_, response) => response.writeHead(404).end()],
    [/larger than the limit/, (_, response) => response.writeHead(200, { 'content-length': 2 ** 40 }).write('x')],
  ];
  for (const [index, [cause, content]] of refusals.entries()) {
    await proxy.serves(10 + index);
    host.content = content;
    await failsWith(proxy, cause);
    assert.equal(await markAt(proxy.port), String(10 + index));
    assert.equal((await proxy.admin('/healthz')).status, 200);
    host.content = await signed(11 + index);
    await eventually(async () => assert.equal((await proxy.status()).lastError, null));
  }
  await proxy.serves(10 + refusals.length);
});

test('a bundle that the disk has no room for is refused, and leaves nothing behind', async () => {
  const stateDir = tempFolder();
  const host = await startBundleHost(await signed(1));
  // A limit on the size of files fails a write midway, as a full disk does, and needs no privileges.
  const proxy = await startProxyProcess(polling(host.url, stateDir), { limit: '-f 64' });
  await proxy.serves(1);
  host.content = await markedBundle(2, { key, config: `hostname ${'x'.repeat(100_000)}` });
  await failsWith(proxy, /cannot store the bundle in .*: file too large/);
  assert.equal(await markAt(proxy.port), '1');
  host.content = await signed(3);
  await proxy.serves(3);
  assert.deepEqual(fs.readdirSync(stateDir).sort(), ['bundle.privet', 'serial']);
});

test('a device that was killed while writing starts offline from its last good bundle', async () => {
  const stateDir = path.join(tempFolder(), 'état du proxy', '状态');
  const host = await startBundleHost(await signed(5));
  const first = await startProxyProcess(polling(host.url, stateDir));
  await first.serves(5);
  await first.stop('SIGKILL');
  await host.close();
  fs.writeFileSync(path.join(stateDir, '.bundle.privet.0123456789ab.tmp'), (await signed(6)).subarray(0, 200));

  const second = await startProxyProcess(polling(host.url, stateDir));
  assert.equal(await markAt(second.port), '5');
  await failsWith(second, /cannot reach the host: connection refused/);
  assert.deepEqual(fs.readdirSync(stateDir).sort(), ['bundle.privet', 'serial']);
});

test('a stored bundle is verified again, and losing it does not allow a replay', async () => {
  const stateDir = tempFolder({ 'bundle.privet': await markedBundle(5), serial: '5\n' });
  const host = await startBundleHost(await signed(4));
  const proxy = await startProxyProcess(polling(host.url, stateDir));
  await proxy.logs(/Not using the stored bundle/);
  await failsWith(proxy, /older/);
  assert.equal((await get(proxy.port, host.url)).status, 503);
  assert.equal((await proxy.admin('/healthz')).status, 503);
  host.content = await signed(5);
  await proxy.serves(5);
  assert.equal((await proxy.admin('/healthz')).status, 200);
});

test('either of two keys will do, so that one can be rotated', async () => {
  const next = keyPair();
  const host = await startBundleHost(await signed(1));
  const proxy = await startProxyProcess([...polling(host.url), ...next.flags]);
  await proxy.serves(1);
  host.content = await markedBundle(2, { key: next.key });
  await proxy.serves(2);
});

test('without --listen a new device waits for its first bundle to say where, and SIGHUP polls at once', async () => {
  const host = await startBundleHost((_, response) => response.writeHead(404).end());
  const env = { XDG_STATE_HOME: tempFolder() };
  const url = `${host.url.replace('//', '//me:sesame@')}?token=sesame`;
  const proxy = new Running([PRIVET_PROXY, url, '--allow-unsigned'], { env });
  await proxy.logs(/No rules yet/);
  const port = await freePort();
  host.content = await markedBundle(1, { config: `listen-address 127.0.0.1:${port}` });
  proxy.child.kill('SIGHUP');
  await proxy.listening();
  assert.equal(await markAt(port), '1');
  assert.ok(fs.existsSync(path.join(env.XDG_STATE_HOME, 'privet', 'bundle.privet')));
  assert.doesNotMatch(proxy.log, /sesame/);
});

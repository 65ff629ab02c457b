import assert from 'node:assert/strict';
import fs from 'node:fs';
import https from 'node:https';
import path from 'node:path';
import { afterEach, test } from 'node:test';
import { ANY_PORT, eventually, get, startRun } from '../../../support/device.ts';
import { startParentProxy } from '../../../support/forwarders.ts';
import { listHandler, listOf, startListHost } from '../../../support/list-host.ts';
import { runPrivetAsync } from '../../../support/run-async.ts';
import { closeAll, freePort, startServer } from '../../../support/servers.ts';
import { tempFolder } from '../../../support/temp-folder.ts';
import { testAuthority } from '../../../support/tls.ts';

afterEach(closeAll);
for (const name of Object.keys(process.env)) if (/_proxy$/i.test(name)) delete process.env[name];

const isBlocked = async (port: number, name: string) => (await get(port, `http://${name}.test/`)).status === 403;

async function subscribed() {
  const host = await startListHost({ '/ads.txt': listOf('a') });
  const forward = `forward .test 127.0.0.1:${await freePort()}\n`;
  return { host, folder: tempFolder({ config: `${forward}blocklist ${host.origin}/ads.txt\n` }) };
}

test('update goes through https_proxy, verifies the host, shows progress, and exits with 1 if a list fails', async () => {
  const authority = await testAuthority();
  const host = await startServer(
    https.createServer(await authority.identityOf('lists.test'), listHandler({ '/a.txt': listOf('a') })),
  );
  const parent = await startParentProxy(host.port);
  const env = { https_proxy: `http://${parent.authority}`, NODE_EXTRA_CA_CERTS: authority.certificateFile };
  const folder = tempFolder({ config: 'blocklist https://lists.test/a.txt\n' });
  assert.deepEqual(await runPrivetAsync(['update', folder], env), {
    status: 0,
    stdout: 'https://lists.test/a.txt: fetched, 1 rule\n',
    stderr: 'Fetching https://lists.test/a.txt\n',
  });
  assert.deepEqual(parent.asked, ['CONNECT lists.test:443']);

  fs.appendFileSync(path.join(folder, 'config'), 'allowlist https://impostor.test/a.txt\n');
  const { status, stdout, stderr } = await runPrivetAsync(['update', folder], env);
  assert.deepEqual([status, stdout], [1, 'https://lists.test/a.txt: unchanged, 1 rule\n']);
  assert.match(stderr, /impostor\.test\/a\.txt: failed: .*does not match.*\nprivet: 1 of 2 lists failed\n$/s);
});

test('run fetches what is missing before it serves, follows an update, and serves from its copy when offline', async () => {
  const { host, folder } = await subscribed();
  const first = await startRun([folder, ...ANY_PORT]);
  assert.deepEqual([await isBlocked(first.port, 'a'), await isBlocked(first.port, 'b')], [true, false]);
  host.content['/ads.txt'] = listOf('b');
  await runPrivetAsync(['update', folder]);
  await eventually(async () => assert.ok(await isBlocked(first.port, 'b')));
  assert.deepEqual([await first.stop(), host.answers.length], [0, 2]);

  await host.close();
  fs.rmSync(path.join(folder, 'subscriptions/checked.json'));
  const second = await startRun([folder, ...ANY_PORT]);
  await second.logs(/ads\.txt: failed: cannot reach the host.*the old copy stays in force/);
  assert.ok(await isBlocked(second.port, 'b'));
});

test('run starts without a list that it cannot fetch, and fetches one that is added later', async () => {
  const { host, folder } = await subscribed();
  Object.assign(host.content, { '/ads.txt': '<html>Sign in</html>', '/more.txt': listOf('c') });
  const running = await startRun([folder, ...ANY_PORT]);
  assert.match(running.log, /left out until it has been fetched/);
  fs.appendFileSync(path.join(folder, 'config'), `blocklist ${host.origin}/more.txt\n`);
  await eventually(async () => assert.ok(await isBlocked(running.port, 'c')));
});

test('a download in progress does not keep run from stopping', async () => {
  const { host, folder } = await subscribed();
  await runPrivetAsync(['update', folder]);
  fs.rmSync(path.join(folder, 'subscriptions/checked.json'));
  const asked = new Promise((resolve) => {
    host.content['/ads.txt'] = resolve;
  });
  const running = await startRun([folder, ...ANY_PORT]);
  await asked;
  assert.equal(await running.stop(), 0);
  assert.doesNotMatch(running.log, /silent/);
});

import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import net from 'node:net';
import path from 'node:path';
import { afterEach, test } from 'node:test';
import {
  eventually,
  get,
  markAt,
  markedBundle,
  markedRules,
  type Running,
  replaceFile,
  startProxyProcess,
  startRun,
  WITH_ADMIN,
} from '../../support/device.ts';
import { closeAll } from '../../support/servers.ts';
import { tempFolder } from '../../support/temp-folder.ts';

afterEach(closeAll);

const DESCRIPTORS = 80;

async function startWith(config: string, limit?: string) {
  const cwd = tempFolder({ rules: await markedBundle(1, { config }) });
  return { cwd, proxy: await startProxyProcess(['rules', ...WITH_ADMIN], { cwd, limit }) };
}

/** Takes all the process's descriptors through its admin port, changes its rules meanwhile, and then gives them back. */
async function changeRulesWithoutDescriptors(proxy: Running, change: () => void) {
  const agent = new http.Agent({ keepAlive: true });
  assert.equal(await markAt(proxy.port, { agent }), '1');
  const admin = await proxy.adminPort();
  const hogs = Array.from({ length: DESCRIPTORS }, () => net.connect(admin, '127.0.0.1').resume());
  await Promise.race(hogs.map((socket) => once(socket, 'close').catch(() => undefined)));
  change();
  await proxy.logs(/No update from .*(too many open files|EMFILE)/);
  assert.equal(await markAt(proxy.port, { agent }), '1');
  for (const socket of hogs) socket.destroy();
  await proxy.serves(2);
}

test('a device that runs out of descriptors keeps serving, and catches up with its bundle afterwards', async () => {
  const { cwd, proxy } = await startWith('keep-alive-timeout 300', `-n ${DESCRIPTORS}`);
  const next = await markedBundle(2);
  await changeRulesWithoutDescriptors(proxy, () => replaceFile(path.join(cwd, 'rules'), next));
});

test('so does privet run with its rule files', async () => {
  const cwd = tempFolder({ config: 'keep-alive-timeout 300\nactionsfile a.action', 'a.action': markedRules(1) });
  const proxy = await startRun(['config', ...WITH_ADMIN], { cwd, limit: `-n ${DESCRIPTORS}` });
  await changeRulesWithoutDescriptors(proxy, () => replaceFile(path.join(cwd, 'a.action'), markedRules(2)));
});

test('the log file is opened anew on SIGHUP', async () => {
  const { cwd, proxy } = await startWith('debug 512\nlogfile access.log');
  const file = path.join(cwd, 'access.log');
  const logged = (page: string) =>
    eventually(async () => {
      await get(proxy.port, `http://a.test/${page}`);
      assert.match(
        fs.readFileSync(file, 'utf8'),
        RegExp(`^127.0.0.1 - - \\[.*\\] "GET http://a.test/${page} HTTP/1.1" 403 \\d+\n`),
      );
    });
  await logged('before');
  fs.renameSync(file, `${file}.1`);
  proxy.child.kill('SIGHUP');
  await logged('after');
});

test('a log file that fills up is named, and the proxy goes on', async () => {
  const { proxy } = await startWith('debug 1024\nlogfile log', '-f 1');
  await eventually(async () => {
    assert.equal((await get(proxy.port, `http://a.test/${'x'.repeat(2000)}`)).status, 403);
    assert.match(proxy.log, /Cannot write the log file .*: file too large.*\n.*Crunch: /);
  });
});

test('standard error that is not read, or is closed, neither stalls nor ends the proxy', async () => {
  const { proxy } = await startWith('debug 1024');
  const flood = async () => {
    for (let count = 0; count < 200; count++) {
      assert.equal((await get(proxy.port, `http://a.test/${'x'.repeat(4000)}`)).status, 403);
    }
  };
  proxy.child.stderr?.pause();
  await flood();
  proxy.child.stderr?.destroy();
  await flood();
  assert.equal(await proxy.stop(), 0);
});

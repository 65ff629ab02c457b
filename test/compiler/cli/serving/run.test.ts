import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { afterEach, test } from 'node:test';
import { encodeBytes } from '../../../../grammar/source/encoding.ts';
import { PRIVET } from '../../../support/cli.ts';
import {
  ANY_PORT,
  eventually,
  get,
  markAt,
  markedRules,
  Running,
  replaceFile,
  startRun,
} from '../../../support/device.ts';
import { closeAll, startHttpOrigin } from '../../../support/servers.ts';
import { tempFolder } from '../../../support/temp-folder.ts';

afterEach(closeAll);

for (const workers of ['1', '2']) {
  test(`it follows its files through edits, faults and the loss of their folder, with ${workers} worker(s)`, async () => {
    const files = { config: 'actionsfile a.action', 'a.action': markedRules(1) };
    const folder = path.join(tempFolder(), 'my правила 规则');
    const inFolder = (name: string) => path.join(folder, name);
    fs.cpSync(tempFolder(files), folder, { recursive: true });
    const proxy = await startRun([folder, '--workers', workers, ...ANY_PORT]);
    await proxy.logs(RegExp(`curl -x http://127.0.0.1:${proxy.port} http://p.p/`));
    assert.equal(await markAt(proxy.port), '1');

    fs.writeFileSync(inFolder('a.action'), markedRules(2));
    await proxy.serves(2);
    replaceFile(inFolder('a.action'), markedRules(3));
    await proxy.serves(3);

    replaceFile(inFolder('a.action'), '{+blok{x}}\n/');
    await proxy.logs(/No update from .*a.action:1:\d+: unknown action/);
    assert.equal(await markAt(proxy.port), '3');

    replaceFile(inFolder('config'), 'actionsfile later.action');
    await proxy.logs(/No update from .*later.action.*no such file/);
    fs.writeFileSync(inFolder('later.action'), markedRules(4));
    await proxy.serves(4);

    proxy.log = '';
    fs.rmSync(folder, { recursive: true });
    await proxy.logs(/No update from .*no such file/);
    assert.equal(await markAt(proxy.port), '4');
    fs.mkdirSync(folder);
    await proxy.logs(/No update[\s\S]*No update/);
    fs.cpSync(tempFolder(files), folder, { recursive: true });
    await proxy.serves(1);
  });
}

test('--config-test and a faulty start give the exit status', async () => {
  const cwd = tempFolder({ good: 'toggle 1', bad: 'toggle maybe' });
  const statusOf = async (...args: string[]) => {
    const program = new Running([PRIVET, 'run', ...args], { cwd });
    return [await program.exited, program.log.split('\n')[0]];
  };
  assert.deepEqual(await statusOf('--no-daemon', '--config-test', 'good'), [0, '']);
  assert.match((await statusOf('--config-test', 'bad')).join(), /^1,bad:1:8.*toggle takes 0 or 1/);
  assert.match((await statusOf('bad')).join(), /^1,bad:1:8/);
  assert.match((await statusOf('good', '--workers', 'many')).join(), /^2,.*--workers takes/);
  assert.match(
    (await statusOf('good', '--user', 'no-such-user', ...ANY_PORT)).join(),
    /^1,.*cannot run as no-such-user/,
  );
});

test('--pidfile lasts as long as the process, and --no-daemon ignores logfile', async () => {
  const cwd = tempFolder({ config: 'debug 1024\nlogfile log\nactionsfile a.action', 'a.action': markedRules(1) });
  const proxy = await startRun(['--no-daemon', '--pidfile', 'pid', 'config', ...ANY_PORT], { cwd });
  assert.equal(fs.readFileSync(path.join(cwd, 'pid'), 'utf8'), `${proxy.child.pid}\n`);
  await markAt(proxy.port);
  await proxy.logs(/Crunch: .*a.test/);
  assert.equal(await proxy.stop(), 0);
  assert.deepEqual(fs.readdirSync(cwd).sort(), ['a.action', 'config']);
});

test('with --log-format json, diagnostics are JSON lines too', async () => {
  const cwd = tempFolder({ config: 'toggle 1\nenforce-block 1' });
  const proxy = await startRun(['config', '--log-format', 'json', ...ANY_PORT], { cwd });
  await proxy.stop();
  const lines = proxy.log.trim().split('\n');
  assert.match(lines.map((line) => JSON.parse(line).message)[0], /^config:2:1: .*\[unknown-directive\]$/);
});

test('a learnt site is appended to the trust file in its encoding, and no client can write a rule there', async () => {
  const origin = await startHttpOrigin((_, response) => response.end());
  const saved = (text: string) => encodeBytes(text, 'utf-16le-bom');
  const cwd = tempFolder({
    config: `trustfile trust\nforward / ${origin.authority}`,
    trust: saved('# Ours\r\n+friend.test'),
  });
  const proxy = await startRun(['config', ...ANY_PORT], { cwd });
  for (const host of ['*', '.test', 'linked.test:81']) {
    await get(proxy.port, `http://${host}/`, { headers: { referer: 'http://friend.test/a\\' } });
  }
  const expected = '# Ours\r\n+friend.test\r\n~linked.test:81 # Trusted referrer was: http://friend.test/a%5C\r\n';
  await eventually(() => assert.deepEqual(fs.readFileSync(path.join(cwd, 'trust')), saved(expected)));
});

test('with no file named it reads ./config, and says so if there is none', async () => {
  const cwd = tempFolder({ config: 'actionsfile a.action', 'a.action': markedRules(1) });
  assert.equal(await markAt((await startRun(ANY_PORT, { cwd })).port), '1');
  const without = new Running([PRIVET, 'run', ...ANY_PORT], { cwd: tempFolder() });
  assert.equal(await without.exited, 1);
  assert.match(without.log, /cannot read config: no such file/);
});

for (const workers of ['1', '2']) {
  test(`a client tag holds only on the listen address where it was switched on, with ${workers} worker(s)`, async () => {
    const cwd = tempFolder({
      config: 'client-specific-tag kids For children.\nactionsfile a.action',
      'a.action': `${markedRules('all')}{+block{mark-kids-}}\nCLIENT-TAG:^kids$\n`,
    });
    const proxy = await startRun([...ANY_PORT, '--listen', '127.0.0.2:0', '--workers', workers], { cwd });
    const other = Number((await proxy.logs(/listening on .* and 127.0.0.2:(\d+)/))[1]);
    const viaOther = { host: '127.0.0.2', localAddress: '127.0.0.1' };
    const toggle = (state: number) => `http://p.p/toggle-client-tag?tag=kids&expires=0&toggle-state=${state}`;
    const headers = { referer: 'http://p.p/' };
    await get(proxy.port, toggle(1), { headers });
    await proxy.serves('kids');
    assert.equal(await markAt(other, viaOther), 'all');
    await get(other, toggle(0), { ...viaOther, headers });
    assert.equal(await markAt(proxy.port), 'kids');
  });
}

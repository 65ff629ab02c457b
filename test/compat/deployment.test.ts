// Runs the example files of docs/guides/deploying.md with the real programs.
import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { afterEach, test } from 'node:test';
import {
  eventually,
  get,
  keepBusy,
  keyPair,
  markAt,
  markedBundle,
  markedRules,
  replaceFile,
  startProxyProcess,
  startRun,
} from '../support/device.ts';
import { closeAll, closeLater, freePort } from '../support/servers.ts';
import { tempFolder } from '../support/temp-folder.ts';

afterEach(closeAll);

const examplePath = (name: string) => path.join(import.meta.dirname, '../../docs/examples', name);
const example = (name: string) => fs.readFileSync(examplePath(name), 'utf8');

test('two replicas behind nginx take an update from it, and traffic goes on when one stops', async () => {
  const { key, flags } = keyPair();
  const [web, balancer, ...ports] = [await freePort(), await freePort(), await freePort(), await freePort()];
  const folder = tempFolder({ 'site/rules.privet': await markedBundle(1, { key }) });
  const config = example('nginx.conf')
    .replace('10.0.0.10:80', `127.0.0.1:${web}`)
    .replace('10.0.0.10:8118', `127.0.0.1:${balancer}`)
    .replace('10.0.0.11:8118', `127.0.0.1:${ports[0]}`)
    .replace('10.0.0.12:8118', `127.0.0.1:${ports[1]}`)
    .replace('/srv/rules', 'site')
    .replace(
      'http {',
      `$& access_log access.log; ${['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path temp;`).join(' ')}`,
    );
  assert.doesNotMatch(config, /10\.0\.0\./);
  fs.writeFileSync(path.join(folder, 'nginx.conf'), config);
  fs.symlinkSync('/usr/lib/nginx/modules', path.join(folder, 'modules'));
  const foreground = 'daemon off; master_process off; pid nginx.pid;';
  const nginx = spawn('/usr/sbin/nginx', ['-p', folder, '-c', 'nginx.conf', '-e', 'error.log', '-g', foreground]);
  closeLater(() => nginx.kill());
  await eventually(async () => assert.equal((await get(web, '/rules.privet')).status, 200));

  const source = [`http://127.0.0.1:${web}/rules.privet`, '--poll', '0.1', '--proxy-protocol', '127.0.0.1', ...flags];
  const replicas = await Promise.all(
    ports.map((port) => startProxyProcess([...source, '--state-dir', tempFolder(), '--listen', `127.0.0.1:${port}`])),
  );
  const allServe = (serial: number) =>
    Promise.all(replicas.map((replica) => replica.logs(new RegExp(`oaded the rules \\(serial ${serial}`))));
  await allServe(1);
  const finish = keepBusy(4, async () => assert.ok(await markAt(balancer)));

  // These come within a second and are of one size, so nginx gives them the same ETag.
  for (const serial of [2, 3, 4]) {
    replaceFile(path.join(folder, 'site/rules.privet'), await markedBundle(serial, { key }));
    await allServe(serial);
  }
  await eventually(() => assert.match(fs.readFileSync(path.join(folder, 'access.log'), 'utf8'), /" 304 /));
  assert.deepEqual((await finish()).lost, []);

  assert.equal(await replicas[0].stop(), 0);
  for (let client = 1; client <= 20; client++)
    assert.equal(await markAt(balancer, { localAddress: `127.0.1.${client}` }), '4');
});

test('systemd accepts the unit', () => {
  const { status, stderr } = spawnSync('systemd-analyze', ['verify', examplePath('privet-proxy.service')], {
    encoding: 'utf8',
  });
  assert.equal(status, 0, stderr);
  assert.doesNotMatch(stderr, /privet-proxy/);
});

test('the locked-down config leaves no way round a block', async () => {
  const config = example('locked-down.conf').replace('192.168.1.0/24', '127.0.0.1');
  const cwd = tempFolder({ config, 'match-all.action': '', 'user.action': markedRules(1) });
  const proxy = await startRun(['config', '--listen', '127.0.0.1:0'], { cwd });
  const headers = { referer: 'http://p.p/', 'x-filter': 'No' };
  assert.equal((await get(proxy.port, 'http://p.p/toggle?set=disable', { headers })).status, 403);
  assert.match((await get(proxy.port, 'http://a.test/PRIVOXY-FORCE/', { headers })).body, /mark-1-/);
});

import assert from 'node:assert/strict';
import { X509Certificate } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { afterEach, test } from 'node:test';
import { PRIVET_PROXY, runPrivet } from '../../../support/cli.ts';
import {
  ANY_PORT,
  eventually,
  get,
  markAt,
  markedRules,
  Running,
  startProxyProcess,
  startRun,
} from '../../../support/device.ts';
import { closeAll } from '../../../support/servers.ts';
import { tempFolder } from '../../../support/temp-folder.ts';

afterEach(closeAll);

const privet = (cwd: string, args: string, more: { input?: string; env?: NodeJS.ProcessEnv } = {}) =>
  runPrivet(args.split(' '), { cwd, ...more });
const modeOf = (...parts: string[]) => fs.statSync(path.join(...parts)).mode & 0o777;

test('keygen makes a pair that signs and verifies, and never replaces one', async () => {
  const cwd = tempFolder({ 'a.action': markedRules(1) });
  assert.equal(privet(cwd, 'keygen -o keys/team').status, 0);
  assert.equal(modeOf(cwd, 'keys/team.key'), 0o600);
  const again = privet(cwd, 'keygen -o keys/team');
  assert.equal(again.status, 1);
  assert.match(again.stderr, /^.*team.key already exists.*\n$/);

  assert.equal(privet(cwd, 'compile a.action -o rules --sign keys/team.key').status, 0);
  const proxy = await startProxyProcess(['rules', '--public-key', 'keys/team.pub', ...ANY_PORT], { cwd });
  assert.equal(await markAt(proxy.port), '1');
});

test("ca makes an authority, whose password comes from the config or the device's environment", async () => {
  const cwd = tempFolder({ config: 'ca-password sésame' });
  assert.equal(privet(cwd, 'ca -o CA', { env: { PRIVET_CA_PASSWORD: 'sésame' } }).status, 0);
  assert.equal(modeOf(cwd, 'CA/cakey.pem'), 0o600);
  assert.equal(new X509Certificate(fs.readFileSync(path.join(cwd, 'CA/cacert.crt'))).ca, true);
  assert.equal(privet(cwd, 'ca -o CA').status, 1);
  await startRun(['config', ...ANY_PORT], { cwd });

  privet(cwd, 'compile config -o rules --with-sources');
  assert.equal(fs.readFileSync(path.join(cwd, 'rules')).includes('sésame'), false);
  await startProxyProcess(['rules', ...ANY_PORT], { cwd, env: { PRIVET_CA_PASSWORD: 'sésame' } });
  const wrong = new Running([PRIVET_PROXY, 'rules', ...ANY_PORT], { cwd, env: { PRIVET_CA_PASSWORD: 'wrong' } });
  assert.equal(await wrong.exited, 1);
  assert.match(wrong.log, /^.*password.*\n$/);
});

test('passwd adds and changes users, and a running proxy takes that on SIGHUP', async () => {
  const cwd = tempFolder({ 'a.action': markedRules(1) });
  assert.equal(privet(cwd, 'passwd users ann', { input: '' }).status, 1);
  assert.equal(privet(cwd, 'passwd users ann', { input: 'first\r\n' }).status, 0);
  assert.equal(modeOf(cwd, 'users'), 0o600);
  const proxy = await startRun(['a.action', '--auth-file', 'users', ...ANY_PORT], { cwd });
  const statusFor = async (login: string) =>
    (await get(proxy.port, 'http://p.p/', { headers: { 'proxy-authorization': `Basic ${btoa(login)}` } })).status;
  assert.deepEqual([await statusFor('ann:first'), await statusFor('ann:second')], [200, 407]);

  privet(cwd, 'passwd users ann', { input: 'second' });
  privet(cwd, 'passwd users bob', { input: 'third' });
  proxy.child.kill('SIGHUP');
  await eventually(async () => assert.equal(await statusFor('bob:third'), 200));
  assert.deepEqual([await statusFor('ann:first'), await statusFor('ann:second')], [407, 200]);
});

// What only root can set up: files of other users, and `--user`.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { afterEach, describe, test } from 'node:test';
import { writeAtomically } from '../../../runtime/base/atomic-write.ts';
import { PRIVET, runPrivet } from '../../support/cli.ts';
import { curl } from '../../support/curl.ts';
import { eventually, markedRules, Running, WITH_ADMIN } from '../../support/device.ts';
import { closeAll } from '../../support/servers.ts';
import { type Files, tempFolder } from '../../support/temp-folder.ts';
import { testAuthority } from '../../support/tls.ts';

const NOBODY = 65534;

function openFolder(files: Files) {
  const folder = tempFolder(files);
  for (const name of [folder, path.dirname(folder)]) fs.chmodSync(name, 0o755);
  return folder;
}

function ownerOf(file: string) {
  const { uid, gid, mode } = fs.statSync(file);
  return [uid, gid, mode & 0o777];
}

describe('as root', { skip: process.getuid?.() !== 0 && 'needs root' }, () => {
  afterEach(closeAll);

  for (const args of [
    ['passwd', 'users', 'ann'],
    ['check', '--fix', 'a.action'],
    ['fmt', 'a.action'],
  ]) {
    test(`privet ${args[0]} keeps the owner, the group and the mode`, () => {
      const cwd = tempFolder({ users: '', 'a.action': '{   +block{Advert.}}\n.ads\\.example\\.com\n' });
      const file = path.join(cwd, args[0] === 'passwd' ? 'users' : 'a.action');
      fs.chownSync(file, 1234, 4321);
      fs.chmodSync(file, 0o640);
      const before = fs.readFileSync(file, 'utf8');
      runPrivet(args, { cwd, input: 'secret\n' });
      assert.notEqual(fs.readFileSync(file, 'utf8'), before);
      assert.deepEqual(ownerOf(file), [1234, 4321, 0o640]);
    });
  }

  test('another user replaces a file only if its owner can still read it', async () => {
    const folder = openFolder({ secret: 'old', open: 'old' });
    fs.chmodSync(folder, 0o777);
    fs.chmodSync(path.join(folder, 'secret'), 0o600);
    process.seteuid?.(NOBODY);
    try {
      await writeAtomically(path.join(folder, 'open'), 'new');
      await assert.rejects(writeAtomically(path.join(folder, 'secret'), 'new'), /only root could keep its owner/);
    } finally {
      process.seteuid?.(0);
    }
    const contents = fs.readdirSync(folder).map((name) => fs.readFileSync(path.join(folder, name), 'utf8'));
    assert.deepEqual(contents, ['new', 'old']);
  });

  test('with --user and --workers, a program that the user cannot read is reported at start', async () => {
    const cwd = openFolder({ config: 'actionsfile a.action', 'a.action': '', 'package.json': '{"type":"module"}' });
    fs.cpSync(path.dirname(PRIVET), path.join(cwd, 'dist'), { recursive: true });
    fs.chmodSync(path.join(cwd, 'dist/privet.js'), 0o700);
    const args = [
      path.join(cwd, 'dist/privet.js'),
      'run',
      'config',
      '--workers',
      '2',
      '--user',
      'nobody',
      ...WITH_ADMIN,
    ];
    const proxy = await new Running(args, { cwd }).listening();
    assert.match(proxy.log, /cannot be replaced: nobody cannot read .*privet\.js/);
  });

  const skip =
    spawnSync(process.execPath, ['--version'], { uid: NOBODY, gid: NOBODY }).error !== undefined &&
    'only root can run this Node';
  test('after --user, a new worker has the CA and the passwords that only root may read', { skip }, async () => {
    const ca = await testAuthority();
    const cwd = openFolder({
      config: 'debug 1024\nactionsfile a.action',
      'a.action': `{+https-inspection}\n/\n${markedRules(1)}`,
      'package.json': '{"type":"module"}',
    });
    fs.cpSync(path.dirname(PRIVET), path.join(cwd, 'dist'), { recursive: true });
    runPrivet(['passwd', 'users', 'ann'], { cwd, input: 'secret\n' });
    const flags = ['--workers', '2', '--user', 'nobody', '--auth-file', 'users', '--ca-directory', ca.folder];
    const args = [path.join(cwd, 'dist/privet.js'), 'run', 'config', '--log-format', 'json', ...flags, ...WITH_ADMIN];
    const proxy = await new Running(args, { cwd }).listening();
    const workers = (count: number) =>
      eventually(async () => {
        const { output } = await curl(
          proxy.port,
          '-U',
          'ann:secret',
          '--cacert',
          ca.certificateFile,
          'https://a.test/',
        );
        assert.match(output, /mark-1-/, proxy.log);
        const ids = new Set([...proxy.log.matchAll(/"pid":(\d+),"level":"crunch"/g)].map(([, id]) => Number(id)));
        assert.equal(ids.size, count, proxy.log);
        return [...ids];
      });
    const health = (status: number) =>
      eventually(async () => assert.equal((await proxy.admin('/healthz')).status, status));

    const [first, second] = await workers(2);
    process.kill(first, 'SIGKILL');
    await workers(3);
    await health(200);

    fs.chmodSync(path.join(cwd, 'dist'), 0o700);
    process.kill(second, 'SIGKILL');
    await health(503);
    fs.chmodSync(path.join(cwd, 'dist'), 0o755);
    await health(200);
    await workers(4);
  });
});

// Installs the package in a fresh folder, in each way that the manual gives, and uses it there.
import assert from 'node:assert/strict';
import { execFile, spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { copyOfCheckout, SHELL_ENV } from '../support/checkout.ts';
import { ROOT } from '../support/cli.ts';
import { freePort } from '../support/servers.ts';
import { tempFolder } from '../support/temp-folder.ts';

// No compiler, as on a user's machine that lacks one: re2 then fails to build, and must not be missed.
const env = { ...SHELL_ENV, CC: 'false', CXX: 'false' };
const run = async (cwd: string, command: string, ...args: string[]) =>
  (await promisify(execFile)(command, args, { cwd, env })).stdout;

const USE = `
import { compile } from 'privet';
import { parseActions } from 'privet/grammar';
import { loadBundle } from 'privet/runtime';
const { bundle } = await compile(['user.action']);
const reason = bundle && loadBundle(bundle).decide('http://ads.test/').actions.block;
console.log(reason, parseActions('{-block}').ast.blocks[0].kind);
`;

async function installAndUse(source: string) {
  const files = { 'package.json': '{"type":"module"}', 'user.action': '{+block{Advert.}}\nads.test\n', 'use.js': USE };
  const cwd = tempFolder({ ...files, 'use.ts': `${USE}\n// @ts-expect-error\nloadBundle('a name');\n` });
  await run(cwd, 'npm', 'install', source);
  assert.ok(!fs.existsSync(path.join(cwd, 'node_modules/tsx')));
  assert.equal(await run(cwd, process.execPath, 'use.js'), 'Advert. Section\n');
  const types = ['--types', 'node', '--typeRoots', path.join(ROOT, 'node_modules/@types')];
  await run(
    cwd,
    path.join(ROOT, 'node_modules/.bin/tsc'),
    '--noEmit',
    '--strict',
    '--module',
    'nodenext',
    ...types,
    'use.ts',
  );

  await compileAndServe(cwd, path.join(cwd, 'node_modules/.bin'));
}

async function compileAndServe(cwd: string, bin: string) {
  await run(cwd, path.join(bin, 'privet'), 'compile', 'user.action', '-o', 'rules.privet');
  const address = `127.0.0.1:${await freePort()}`;
  const proxy = spawn(path.join(bin, 'privet-proxy'), ['rules.privet', '--listen', address], {
    cwd,
    env,
    stdio: 'ignore',
  });
  try {
    const retrying = ['--retry', '30', '--retry-delay', '1', '--retry-connrefused'];
    assert.match(
      await run(cwd, 'curl', '-si', ...retrying, '--noproxy', '', '-x', address, 'http://ads.test/'),
      /^HTTP\/1.1 403 .*Advert\./s,
    );
  } finally {
    proxy.kill();
  }
}

async function installGloballyAndUse(source: string) {
  const cwd = tempFolder({ 'user.action': '{+block{Advert.}}\nads.test\n' });
  const prefix = tempFolder();
  await run(cwd, 'npm', 'install', '--global', '--prefix', prefix, source);
  assert.ok(fs.lstatSync(path.join(prefix, 'lib/node_modules/privet')).isDirectory());
  await compileAndServe(cwd, path.join(prefix, 'bin'));
}

const packed = copyOfCheckout();
const TARBALL = path.join(packed, (await run(packed, 'npm', 'pack', '--silent')).trim());
const GIT_URL = `git+file://${ROOT}#${(await run(ROOT, 'git', 'rev-parse', 'HEAD')).trim()}`;

test('it installs into a project from a tarball', () => installAndUse(TARBALL));
test('it installs into a project from a git URL', () => installAndUse(GIT_URL));
test('it installs globally from a tarball', () => installGloballyAndUse(TARBALL));
test('it installs globally from a git URL', () => installGloballyAndUse(GIT_URL));

test('on a fresh clone, npm start serves while re2 is still being built', async () => {
  const tools = tempFolder({ 'endless-compiler': '#!/bin/sh\nexec sleep 3600\n' });
  const compiler = path.join(tools, 'endless-compiler');
  fs.chmodSync(compiler, 0o755);
  const address = `127.0.0.1:${await freePort()}`;
  const cwd = copyOfCheckout({ withDependencies: false });
  const settings = { CC: compiler, CXX: compiler, XDG_CACHE_HOME: tools, PRIVET_LISTEN: address, PRIVET_NO_RE2: '' };
  const start = spawn('npm', ['start'], { cwd, env: { ...env, ...settings }, detached: true, stdio: 'pipe' });
  try {
    let log = '';
    for await (const chunk of start.stderr.iterator({ destroyOnReturn: false })) {
      log += chunk;
      if (log.includes('is listening')) break;
    }
    assert.match(log, /re2 in the background/);
    assert.match(await run(cwd, 'curl', '-si', '--noproxy', '', '-x', address, 'http://ads.example.com/'), / 403 /);
  } finally {
    process.kill(-Number(start.pid), 'SIGKILL');
  }
});

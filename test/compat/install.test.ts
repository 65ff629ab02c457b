// Installs the package in a fresh folder, in both ways that the README gives, and uses it there.
import assert from 'node:assert/strict';
import { execFile, spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { ROOT } from '../support/cli.ts';
import { freePort } from '../support/servers.ts';
import { tempFolder } from '../support/temp-folder.ts';

// No compiler, as on a user's machine that lacks one: re2 then fails to build, and must not be missed.
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^npm_|^NODE_/.test(name))),
  CC: 'false',
  CXX: 'false',
};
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

  await run(cwd, 'node_modules/.bin/privet', 'compile', 'user.action', '-o', 'rules.privet');
  const address = `127.0.0.1:${await freePort()}`;
  const proxy = spawn('node_modules/.bin/privet-proxy', ['rules.privet', '--listen', address], {
    cwd,
    env,
    stdio: 'ignore',
  });
  try {
    const patiently = ['--retry', '30', '--retry-delay', '1', '--retry-connrefused'];
    assert.match(
      await run(cwd, 'curl', '-si', ...patiently, '--noproxy', '', '-x', address, 'http://ads.test/'),
      /^HTTP\/1.1 403 .*Advert\./s,
    );
  } finally {
    proxy.kill();
  }
}

test('it installs from a packed file', async () => {
  // A copy, because packing builds, and other tests are using this checkout's build.
  const copy = tempFolder();
  fs.cpSync(ROOT, copy, {
    recursive: true,
    filter: (file) => !/^(?:node_modules|\.git|dist)$/.test(path.relative(ROOT, file)),
  });
  fs.symlinkSync(path.join(ROOT, 'node_modules'), path.join(copy, 'node_modules'));
  const name = (await run(copy, 'npm', 'pack', '--silent')).trim();
  await installAndUse(path.join(copy, name));
});

test('it installs from a git URL', async () => {
  const commit = (await run(ROOT, 'git', 'rev-parse', 'HEAD')).trim();
  await installAndUse(`git+file://${ROOT}#${commit}`);
});

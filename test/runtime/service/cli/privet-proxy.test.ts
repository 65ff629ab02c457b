import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { afterEach, test } from 'node:test';
import { FLAGS } from '../../../../runtime/service/cli/flags.ts';
import { PRIVET_PROXY } from '../../../support/cli.ts';
import {
  ANY_PORT,
  eventually,
  get,
  markAt,
  markedBundle,
  Running,
  startProxyProcess,
  startSlowOrigin,
} from '../../../support/device.ts';
import { bundleOf } from '../../../support/rules.ts';
import { closeAll, startHttpOrigin } from '../../../support/servers.ts';
import { tempFolder } from '../../../support/temp-folder.ts';

afterEach(closeAll);

const rules = await markedBundle(1);
const cwd = tempFolder({ rules, cut: rules.subarray(0, 100), text: 'listen-address :1\n' });
const run = (...args: string[]) =>
  spawnSync(process.execPath, [PRIVET_PROXY, ...args], { cwd, encoding: 'utf8', timeout: 60_000 });

test('--help and the docs name every flag, and --version the bundle format', () => {
  const docs = fs.readFileSync(new URL('../../../../docs/guides/deploying.md', import.meta.url), 'utf8');
  const { stdout } = run('--help');
  for (const name of Object.keys(FLAGS))
    assert.ok(stdout.includes(`  --${name} `) && docs.includes(`| \`--${name}`), name);
  assert.match(run('--version').stdout, /^privet-proxy \d+\.\d+\.\d+ \(reads bundle format \d+\)\n$/);
});

test('wrong usage is status 2', () => {
  const cases: [string[], RegExp][] = [
    [[], /give one bundle/],
    [['rules', '--lisen', 'a:1'], /unknown option '--lisen'/],
    [['rules', '--listen'], /--listen.* missing/],
    [['rules', '--workers', '0'], /--workers takes a number/],
    [['http://127.0.0.1:1/rules'], /needs --public-key.*--allow-unsigned/],
    [['ftp://127.0.0.1:1/rules'], /http or https/],
  ];
  for (const [args, message] of cases) {
    const { status, stderr } = run(...args);
    assert.equal(status, 2, stderr);
    assert.match(stderr, message);
  }
});

test('what keeps it from starting is one line and status 1', async () => {
  const taken = `127.0.0.1:${(await startHttpOrigin(() => undefined)).port}`;
  const cases: [string[], RegExp][] = [
    [['absent'], /cannot load absent: no such file/],
    [['.'], /not a file/],
    [['cut'], /truncated|cut short/],
    [['text'], /not a Privet bundle/],
    [['rules', '--listen', taken], /already in use/],
    [['rules', '--listen', taken, '--workers', '2'], /already in use/],
    [['rules', '--admin', taken], /--admin: address already in use/],
    [['rules', '--public-key', 'text'], /cannot use text as a public key/],
    [['rules', '--auth-file', 'absent', ...ANY_PORT], /password file absent: no such file/],
    [['rules', '--ca-directory', 'absent', ...ANY_PORT], /absent.*no such file/],
    [['http://127.0.0.1:1/', '--allow-unsigned', '--state-dir', 'text/state'], /cannot use the state folder/],
  ];
  for (const [args, message] of cases) {
    const { status, stderr } = run(...args);
    assert.equal(status, 1, stderr);
    assert.match(stderr, /^[^\n]*\n$/);
    assert.match(stderr, message);
  }
});

test('it takes its settings from variables, and lets a request in flight finish on SIGTERM', async () => {
  const origin = await startSlowOrigin();
  const env = { PRIVET_LISTEN: '127.0.0.1:0', PRIVET_LOG_FORMAT: 'json' };
  const proxy = await startProxyProcess(['rules'], { cwd, env });
  const slow = get(proxy.port, origin.url);
  const response = await origin.asked;
  const stopped = proxy.stop();
  await eventually(() => assert.rejects(markAt(proxy.port)));
  response.end('late');
  assert.equal((await slow).body, 'late');
  assert.equal(await stopped, 0);
  for (const line of proxy.log.trim().split('\n')) assert.equal(JSON.parse(line).level, 'info');
});

test('it is one small file, without the compiler, that runs alone as a module or as a script', async () => {
  const program = fs.readFileSync(PRIVET_PROXY, 'utf8');
  assert.ok(Buffer.byteLength(program) < 1_000_000);
  assert.doesNotMatch(program, /chevrotain|performSelfAnalysis|bad-directive-value|schema is invalid/i);
  for (const name of ['privet-proxy.js', 'proxy.mjs', 'proxy.cjs']) {
    const args = [name, 'rules', '--workers', '2', '--admin', '127.0.0.1:0', ...ANY_PORT];
    const proxy = await new Running(args, { cwd: tempFolder({ [name]: program, rules }) }).listening();
    assert.equal(await markAt(proxy.port), '1');
    assert.equal((await proxy.admin('/metrics')).status, 200);
    await proxy.stop();
  }
});

test('an re2 beside it is loaded on need, unless that version can crash the process', async () => {
  const risky = await bundleOf({ 'a.action': '{+block{Risky.}}\n/(x+x+)+y\n' });
  for (const [version, isLoaded] of [
    ['1.23.3', false],
    ['1.24.0', true],
  ] as const) {
    const cwd = tempFolder({
      'proxy.cjs': fs.readFileSync(PRIVET_PROXY),
      'node_modules/re2/package.json': JSON.stringify({ version }),
      'node_modules/re2/index.js': "require('fs').writeFileSync('loaded', ''); module.exports = RegExp;",
      risky,
    });
    const proxy = await new Running(['proxy.cjs', 'risky', ...ANY_PORT], {
      cwd,
      env: { PRIVET_NO_RE2: '' },
    }).listening();
    assert.equal((await get(proxy.port, `http://127.0.0.1:1/${'x'.repeat(60)}y`)).status, 403);
    assert.equal(fs.existsSync(`${cwd}/loaded`), isLoaded, version);
  }
});

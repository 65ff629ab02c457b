import assert from 'node:assert/strict';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { afterEach, test } from 'node:test';
import { encodeBytes } from '../../../grammar/source/encoding.ts';
import { SCRIPT, SHOP, startConsole, TOKEN } from '../../support/console.ts';
import { curl } from '../../support/curl.ts';
import { ANY_PORT, eventually, get, startRun } from '../../support/device.ts';
import { closeAll, startHttpOrigin, startServer } from '../../support/servers.ts';
import { tempFolder } from '../../support/temp-folder.ts';
import { testAuthority } from '../../support/tls.ts';

afterEach(closeAll);

type Console = Awaited<ReturnType<typeof startConsole>>;

/** Waits for the newest record of a URL. */
function recordOf({ call }: Console, url: string) {
  return eventually(async () => {
    const { requests } = (await call('requests')).body;
    return requests.find((record: { url: string }) => record.url === url) ?? assert.fail(`no record of ${url}`);
  });
}

for (const workers of ['1', '2']) {
  test(`allow, block and pause each write one rule that applies at once, and undo takes it back, with ${workers} worker(s)`, async () => {
    const running = await startConsole({}, { args: ['--workers', workers] });
    const { call, ask, read } = running;
    const statuses = async () => [
      await ask(SCRIPT, SHOP),
      await ask('http://tags.test/b.js', SHOP),
      await ask('http://banners.test/', SHOP),
      await ask('http://banners.test/', 'http://other.test/'),
      await ask('http://stats.test/hit', SHOP),
    ];
    assert.deepEqual(await statuses(), [403, 403, 403, 403, 200]);
    const cases = [
      ['allow', SCRIPT, '{-block}\ntags.test/a\\.js(\\?|$)', [200, 403, 403, 403, 200]],
      ['block', 'http://stats.test/hit', '{+block{Blocked in the console.}}\nstats.test', [403, 403, 403, 403, 403]],
      ['pause', SCRIPT, '{+pause-blocking}\n.shop.test', [200, 200, 200, 403, 200]],
    ] as const;
    const records = await Promise.all(cases.map(([, url]) => recordOf(running, url)));
    for (const [index, [kind, , written, expected]] of cases.entries()) {
      const { body: rule } = await call('addRule', { kind, request: records[index] });
      assert.deepEqual(await statuses(), expected, kind);
      assert.equal(read('user.action').replace(/# \w+ in the console on [\d-]+\.\n/, ''), `# Mine\n\n${written}\n`);
      assert.deepEqual([rule.file, rule.line], ['user.action', 5]);
      await call('removeRule', rule);
      assert.equal(read('user.action'), '# Mine\n');
      assert.deepEqual(await statuses(), [403, 403, 403, 403, 200]);
    }
  });
}

test('a rule that would have no effect is refused, with the rule that stands in its way', async () => {
  const files = { 'late.txt': '||late.test^\n', 'first.action': '{+block{No tag.}}\nNO-REQUEST-TAG:^x' };
  const running = await startConsole(files, { config: 'blocklist late.txt' });
  const refusal = async (kind: string, request: object) => (await running.call('addRule', { kind, request })).body;
  await running.ask('http://a.test/');
  assert.match(await refusal('allow', await recordOf(running, 'http://a.test/')), /first.action:2 blocks by a tag/);
  fs.writeFileSync(running.pathOf('first.action'), '');
  await eventually(async () => assert.equal(await running.ask('http://a.test/'), 200));
  await running.ask('http://late.test/');
  assert.match(await refusal('allow', await recordOf(running, 'http://late.test/')), /late.txt:1 would overrule it/);
  assert.match(await refusal('block', { method: 'GET', url: 'http://*/' }), /No pattern can name the host/);
  assert.equal(running.read('user.action'), '# Mine\n');
});

test('everything needs the token, and another origin is refused even with it', async () => {
  const { url, call, ask, proxy } = await startConsole();
  await ask(SCRIPT, SHOP);
  for (const target of ['', '?token=wrong', '?token=', 'requests', `requests?token=${TOKEN}`, 'api/files', 'other']) {
    const response = await fetch(url + target);
    assert.equal(response.status, 401, target);
    assert.doesNotMatch(await response.text(), /tags\.test|user\.action/);
    assert.equal((await get(proxy.port, url + target)).body.includes('tags.test'), false);
  }
  assert.equal((await call('files', {}, { authorization: 'Bearer wrong' })).status, 401);
  assert.equal((await call('files', {}, { origin: 'http://a.test', 'sec-fetch-site': 'cross-site' })).status, 403);
  assert.equal((await call('files', {}, { origin: 'http://a.test' })).status, 403);
  const page = await fetch(`${url}?token=${TOKEN}`);
  assert.equal(page.status, 200);
  assert.match(page.headers.get('content-security-policy') ?? '', /default-src 'none'.*frame-ancestors 'none'/);

  await ask(`${url}?token=${TOKEN}`);
  await ask('http://last.test/');
  await eventually(async () => assert.match(JSON.stringify((await call('requests')).body), /last\.test/));
  assert.doesNotMatch(JSON.stringify((await call('requests')).body) + proxy.log, RegExp(TOKEN));
  for (const [name, fields] of [
    ['constructor', {}],
    ['addRule', { kind: 'allow', request: 1 }],
    ['readFile', null],
    ['readFile', { path: [] }],
  ] as const) {
    assert.match(String((await call(name, fields)).status), /^40[04]$/);
  }
});

test('a save keeps encoding, line ends and mode, and refuses faults and changes made elsewhere', async () => {
  const saved = (text: string) => encodeBytes(Buffer.from(text).toString('latin1'), 'utf-16le-bom');
  const { call, ask, pathOf } = await startConsole({ 'user.action': saved('# Grüße\r\n') });
  const file = pathOf('user.action');
  fs.chmodSync(file, 0o640);
  const owner = process.getuid?.() === 0 ? 4321 : fs.statSync(file).uid;
  fs.chownSync(file, owner, fs.statSync(file).gid);
  const opened = (await call('readFile', { path: file })).body;
  assert.equal(opened.text, '# Grüße\n');

  const faulty = await call('saveFile', { ...opened, text: '{+blok{x}}\n/\n' });
  assert.equal(faulty.status, 422);
  assert.match(faulty.body, /user.action:1: unknown action/);
  const text = '# Grüße\n{+block{Mine.}}\nmine.test\n';
  const { body: preview } = await call('preview', { path: file, text, url: 'mine.test/a' });
  assert.deepEqual([preview.saved.block, preview.draft.block, preview.draft.matches[0].line], [undefined, 'Mine.', 3]);
  assert.deepEqual(fs.readFileSync(file), saved('# Grüße\r\n'));

  const { body: second } = await call('saveFile', { ...opened, text });
  assert.equal(await ask('http://mine.test/'), 403);
  assert.deepEqual(fs.readFileSync(file), saved(text.replaceAll('\n', '\r\n')));
  assert.deepEqual([fs.statSync(file).mode & 0o777, fs.statSync(file).uid], [0o640, owner]);

  fs.writeFileSync(file, '# From another editor\n');
  assert.equal((await call('saveFile', { ...second, text: '' })).status, 409);
  assert.equal(fs.readFileSync(file, 'utf8'), '# From another editor\n');
});

test('only the files of the running config open, and the config cannot be made to name one from elsewhere', async () => {
  const { call, pathOf, read } = await startConsole({ 'spare.action': '', 'private/notes': 'a.test\n' });
  for (const file of [pathOf('spare.action'), `${pathOf('config')}/../private/notes`, 'config']) {
    for (const name of ['readFile', 'saveFile', 'analyse', 'preview']) {
      assert.equal((await call(name, { path: file, text: '', version: '', url: 'a.test' })).status, 404);
    }
  }
  const config = (await call('readFile', { path: pathOf('config') })).body;
  assert.equal((await call('saveFile', { ...config, text: `${config.text}blocklist private/notes\n` })).status, 403);
  assert.equal(read('config'), config.text);
  assert.equal((await call('saveFile', { ...config, text: `${config.text}actionsfile spare.action\n` })).status, 200);
  assert.equal((await call('readFile', { path: pathOf('spare.action') })).status, 200);
});

test('the overview counts traffic, updates subscribed lists, and shows a failed reload; the log can be switched off', async () => {
  let list = '[Adblock Plus 2.0]\n||one.test^\n';
  const host = await startHttpOrigin((_, response) => response.end(list));
  const listUrl = `http://${host.authority}/ads.txt`;
  const running = await startConsole({}, { config: `forward 127.0.0.1 .\nblocklist ${listUrl}` });
  const { call, ask, pathOf, proxy } = running;
  for (const url of ['http://one.test/a', 'http://one.test/b', 'http://two.test/']) await ask(url);
  await recordOf(running, 'http://two.test/');
  const { body: overview } = await call('overview');
  const sum = (buckets: { blocked: number }[]) => buckets.reduce((total, { blocked }) => total + blocked, 0);
  assert.deepEqual([overview.requests, overview.blocked, sum(overview.lastHour), sum(overview.lastDay)], [3, 2, 2, 2]);
  assert.deepEqual(overview.top, {
    hosts: [{ name: 'two.test', count: 1 }],
    blockedHosts: [{ name: 'one.test', count: 2 }],
    clients: [{ name: '127.0.0.1', count: 3 }],
    rules: [{ name: '||one.test^', file: listUrl, line: 2, count: 2 }],
  });
  const { name, rules, bytes, hits } = overview.lists.at(-1);
  assert.deepEqual([name, rules, bytes, hits], [listUrl, 1, list.length, 2]);

  list += '||two.test^\n';
  assert.equal((await call('updateLists')).body.lists.at(-1).rules, 2);
  assert.equal(await ask('http://two.test/'), 403);
  const copy = (await call('readFile', (await call('files')).body.at(-1))).body;
  assert.equal((await call('saveFile', copy)).status, 403);

  await call('resetLog', { enabled: false });
  await ask('http://one.test/c');
  await eventually(async () => assert.equal((await call('overview')).body.requests, 5));
  assert.deepEqual((await call('requests')).body.requests, []);
  assert.deepEqual((await call('overview')).body.top.blockedHosts, []);

  fs.writeFileSync(pathOf('user.action'), '{+blok}\n/');
  await eventually(async () =>
    assert.match((await call('overview')).body.reloadError, /user.action:1.*unknown action/),
  );
  assert.match((await get(proxy.port, 'http://p.p/show-status')).body, /last reload failed[\s\S]*unknown action/);
});

test('a host whose client refuses the certificate is listed until it is exempted', async () => {
  const { folder, certificate } = await testAuthority();
  const files = { 'first.action': '{+https-inspection}\n/\n' };
  const { call, proxy, read } = await startConsole(files, { config: `ca-directory ${folder}` });
  assert.equal((await get(proxy.port, 'http://p.p/ca.crt')).body.trim(), certificate.trim());
  assert.equal((await curl(proxy.port, 'https://pinned.test/')).exitCode, 60);
  const refusals = async () => (await call('requests')).body.refusals;
  await eventually(async () =>
    assert.deepEqual(await refusals(), [{ host: 'pinned.test', clients: ['127.0.0.1'], count: 1 }]),
  );
  await call('addRule', { kind: 'exempt', request: { method: 'CONNECT', url: 'pinned.test:443' } });
  assert.match(read('user.action'), /\n\{-https-inspection\}\npinned.test\n$/);
  assert.deepEqual(await refusals(), []);
});

test('console-address serves it with a new token, on another port if need be, and the editor addresses lead there', async () => {
  const taken = await startServer(net.createServer());
  const config = `console-address ${taken.authority}\nenable-edit-actions 1\nactionsfile a.action\ndebug 4096\nlogfile log`;
  const cwd = tempFolder({ config, 'a.action': '' });
  const proxy = await startRun([...ANY_PORT, '--workers', '2'], { cwd, env: { PRIVET_ADMIN_TOKEN: '' } });
  const [, link, base] = await proxy.logs(/The console is at ((\S+)\?token=[\w-]{32})\n/);
  assert.equal((await fetch(link)).status, 200);
  const { output } = await curl(proxy.port, '--write-out', '%{redirect_url}', 'http://p.p/edit-actions-list?f=0');
  assert.equal(output, `${base}#editor?file=a.action`);
  await proxy.stop();
  assert.doesNotMatch(fs.readFileSync(path.join(cwd, 'log'), 'utf8'), /token/);
});

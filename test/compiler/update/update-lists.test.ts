import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import type http from 'node:http';
import path from 'node:path';
import { afterEach, test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { compile } from '../../../compiler/index.ts';
import { describeResult } from '../../../compiler/update/describe-result.ts';
import { updateLists } from '../../../compiler/update/update-lists.ts';
import { loadBundle } from '../../../runtime/index.ts';
import { startParentProxy, startSocks5Server } from '../../support/forwarders.ts';
import { listOf, startListHost } from '../../support/list-host.ts';
import { closeAll, freePort } from '../../support/servers.ts';
import { tempFolder } from '../../support/temp-folder.ts';

afterEach(closeAll);
for (const name of Object.keys(process.env)) if (/_proxy$/i.test(name)) delete process.env[name];

async function update(input: string, options = {}) {
  return (await updateLists({ inputs: [input], ...options })).results.map(describeResult).join('\n');
}

/** Which of the names from a to h are blocked. */
async function blockedBy(input: string) {
  const { bundle, diagnostics } = await compile([input]);
  assert.ok(bundle, diagnostics[0]?.message);
  const rules = loadBundle(bundle);
  return [...'abcdefgh'].filter((name) => rules.decide(`http://${name}.test/`).actions.block).join('');
}

const lockIn = (folder: string) => JSON.parse(fs.readFileSync(path.join(folder, 'privet.lock'), 'utf8'));
const copiesIn = (folder: string) =>
  fs
    .readdirSync(path.join(folder, 'subscriptions'))
    .filter((name) => /\.(?:txt|gz)$/.test(name))
    .map((name) => path.join(folder, 'subscriptions', name));
const snapshot = (folder: string) => [
  lockIn(folder),
  ...copiesIn(folder).map((file) => fs.readFileSync(file, 'latin1')),
];

async function subscribed(list = listOf(...'abcd'), more = {}) {
  const host = await startListHost({ '/l/ads.txt': list, ...more });
  const url = `${host.origin}/l/ads.txt`;
  const folder = tempFolder({ config: `blocklist ${url}\n` });
  return { host, url, folder, first: await update(folder) };
}

test('compile fetches nothing, and names the command that does', async () => {
  const host = await startListHost({});
  const { bundle, diagnostics } = await compile([tempFolder({ config: `toggle 1\nblocklist ${host.origin}/a.txt\n` })]);
  assert.deepEqual([bundle, host.accepted, diagnostics[0].line], [undefined, 0, 2]);
  assert.match(diagnostics[0].message, /a\.txt has not been fetched: run "privet update"/);
});

test('a list is fetched, locked, checked by its ETag and replaced, with a report of each', async () => {
  const { host, url, folder, first } = await subscribed();
  assert.equal(first, `${url}: fetched, 4 rules`);
  const sha256 = createHash('sha256')
    .update(listOf(...'abcd'))
    .digest('hex');
  assert.deepEqual(lockIn(folder), {
    version: 1,
    lists: [{ url, sha256, rules: 4, configs: ['config'], includes: [] }],
  });
  assert.equal(await blockedBy(folder), 'abcd');

  const before = snapshot(folder);
  assert.equal(await update(folder), `${url}: unchanged, 4 rules`);
  assert.deepEqual(snapshot(folder), before);

  host.content['/l/ads.txt'] = listOf(...'bcdef');
  assert.equal(await update(folder), `${url}: updated, 5 rules (2 added, 1 removed)`);
  assert.deepEqual(host.answers, ['/l/ads.txt 200', '/l/ads.txt 304', '/l/ads.txt 200']);
  assert.deepEqual([await blockedBy(folder), copiesIn(folder).length], ['bcdef', 1]);
});

test('a copy of the folder compiles offline to the same bytes', async () => {
  const { host, folder } = await subscribed();
  await host.close();
  const elsewhere = path.join(tempFolder(), 'copy');
  fs.cpSync(folder, elsewhere, { recursive: true });
  fs.rmSync(path.join(elsewhere, 'subscriptions/checked.json'));
  const { bundle } = await compile([folder]);
  assert.ok(bundle);
  assert.deepEqual((await compile([path.join(elsewhere, 'config')])).bundle, bundle);
});

test('a copy that is altered or missing is refused, and the next update restores it', async () => {
  const { folder } = await subscribed();
  for (const [damage, cause] of [
    [
      (file: string) => fs.appendFileSync(file, '||e.test^\n'),
      /differs from its SHA-256 in privet\.lock: run "privet update"/,
    ],
    [fs.rmSync, /no such file.*run "privet update"/],
  ] as const) {
    damage(copiesIn(folder)[0]);
    const { bundle, diagnostics } = await compile([folder]);
    assert.equal(bundle, undefined);
    assert.match(diagnostics[0].message, cause);
    assert.match(await update(folder), /fetched, 4 rules/);
    assert.equal(await blockedBy(folder), 'abcd');
  }
});

test('a bad download leaves everything as it was, and gives its cause', async () => {
  const { host, folder } = await subscribed();
  const before = snapshot(folder);
  const whole = listOf(...'abcdef');
  const raw =
    (text: string): http.RequestListener =>
    (request) =>
      request.socket.end(text);
  const cases: [string | Uint8Array | http.RequestListener, RegExp][] = [
    ['<!DOCTYPE html>\n<form>Sign in at wifi.example</form>\n', /HTML/],
    ['{"error":"rate limit"}\n', /no block list/],
    ['', /empty/],
    [(_, response) => response.writeHead(500).end(whole), /answered 500/],
    [(_, response) => response.writeHead(206).end(whole), /answered 206/],
    [raw(`HTTP/1.1 200 OK\r\nContent-Length: 999\r\n\r\n${whole}`), /truncated/],
    [
      raw(`HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n${whole.length.toString(16)}\r\n${whole}\r\n`),
      /truncated/,
    ],
    [raw(`HTTP/1.0 200 OK\r\n\r\n${whole.slice(0, -4)}`), /seems truncated/],
    [gzipSync(whole).subarray(0, -8), /gzip data is damaged/],
    [listOf('a'), /lost most of its rules, from 4 down to 1/],
    [listOf(...'abcde', '!#include absent.txt'), /its include \S+absent\.txt: the host answered 404/],
  ];
  for (const [content, cause] of cases) {
    host.content['/l/ads.txt'] = content;
    const report = await update(folder);
    assert.match(report, /: failed: .*; the old copy stays in force$/);
    assert.match(report, cause);
    assert.deepEqual(snapshot(folder), before);
  }
  host.content['/l/ads.txt'] = listOf('a');
  assert.match(await update(folder, { force: true }), /updated, 1 rule \(0 added, 3 removed\)/);
});

test("includes are fetched from the list's origin only, each once, and checked even if the list has not changed", async () => {
  const other = await startListHost({ '/x.txt': listOf('h') });
  const elsewhere = [`${other.origin}/x.txt`, `//${other.authority}/x.txt`, `\\\\${other.authority}\\x.txt`];
  const { host, folder, first } = await subscribed(
    listOf('a', '!#include sub/one.txt', ...elsewhere.map((url) => `!#include ${url}`)),
    {
      '/l/sub/one.txt': listOf('b', '!#include two.txt'),
      '/l/sub/two.txt': listOf('c', '!#include one.txt'),
    },
  );
  assert.match(first, /fetched, 3 rules/);
  assert.equal(await blockedBy(folder), 'abc');
  host.content['/l/sub/two.txt'] = listOf('d');
  assert.match(await update(folder), /1 added, 1 removed/);
  assert.deepEqual(host.answers.slice(3), ['/l/ads.txt 304', '/l/sub/one.txt 304', '/l/sub/two.txt 200']);
  assert.equal(await blockedBy(folder), 'abd');

  host.content['/l/sub/two.txt'] = (_, response) => response.writeHead(302, { location: elsewhere[0] }).end();
  assert.match(await update(folder), /redirects it to another origin/);
  assert.equal(other.accepted, 0);
});

test('an allowlist may be subscribed to', async () => {
  const { host, folder } = await subscribed(listOf(...'abcd'), { '/allow': 'b.test\n' });
  fs.appendFileSync(path.join(folder, 'config'), `allowlist ${host.origin}/allow\n`);
  await update(folder);
  assert.equal(await blockedBy(folder), 'acd');
});

test('a first download that is an error in plain text is refused too', async () => {
  for (const text of [
    'Unauthorized',
    '404: Not Found',
    'Please log in at https://wifi.example/\n',
    'error code: 1020',
  ]) {
    const { first, folder } = await subscribed(text);
    assert.match(first, /failed: this is no block list/, text);
    assert.deepEqual(fs.readdirSync(folder), ['config']);
  }
});

test('one list that fails does not hold up the others, and a list may be a gzip file', async () => {
  const host = await startListHost({ '/hosts.gz': gzipSync('0.0.0.0 a.test\n') });
  const folder = tempFolder({ config: `blocklist ${host.origin}/absent\nblocklist ${host.origin}/hosts.gz\n` });
  const report = await update(folder);
  assert.match(report, /absent: failed: the host answered 404 Not Found$/m);
  assert.match(report, /hosts\.gz: fetched, 1 rule$/m);
  assert.equal(lockIn(folder).lists.length, 1);
});

test('a list is removed once no config in the folder subscribes to it', async () => {
  const { url, folder } = await subscribed();
  const [config, second] = ['config', 'second.conf'].map((name) => path.join(folder, name));
  fs.copyFileSync(config, second);
  await update(second);
  fs.writeFileSync(config, 'toggle 1\n');
  assert.deepEqual((await updateLists({ inputs: [config] })).removed, []);
  assert.equal(await blockedBy(second), 'abcd');
  fs.rmSync(second);
  assert.deepEqual((await updateLists({ inputs: [config] })).removed, [url]);
  assert.deepEqual(snapshot(folder), [{ version: 1, lists: [] }]);
});

test("a URL's password and query reach the host, and no report or bundle", async () => {
  const host = await startListHost({
    '/a?key=sesame': ({ headers }, response) =>
      response.end(headers.authorization === `Basic ${btoa('me:sesame')}` ? listOf('a') : ''),
  });
  const folder = tempFolder({ config: `blocklist http://me:sesame@${host.authority}/a?key=sesame\n` });
  assert.equal(await update(folder), `${host.origin}/a: fetched, 1 rule`);
  assert.ok(!Buffer.from((await compile([folder], { withSources: true })).bundle).includes('sesame'));
  assert.equal(lockIn(folder).lists[0].url, `${host.origin}/a?key=sesame`);
});

test('downloads take the way that forward lines and forward-override give, after a redirect too', async () => {
  const host = await startListHost({
    '/moved': (_, response) => response.writeHead(301, { location: 'http://second.test/a.txt' }).end(),
    '/a.txt': listOf('a'),
  });
  const [socks, parent] = [await startSocks5Server(host.port), await startParentProxy(host.port)];
  const folder = tempFolder({
    config: `forward-socks5t / ${socks.authority} .\nforward second.test me:pw@${parent.authority}\nactionsfile a.action\nblocklist http://first.test/moved\n`,
    'a.action': '',
  });
  assert.match(await update(folder), /fetched/);
  assert.deepEqual(
    [socks.asked, parent.asked],
    [['first.test:80'], [`GET http://second.test/a.txt Basic ${btoa('me:pw')}`]],
  );
  fs.writeFileSync(
    path.join(folder, 'a.action'),
    `{+forward-override{forward-socks5 ${socks.authority} .}}\nsecond.test\n`,
  );
  assert.match(await update(folder), /unchanged/);
  assert.deepEqual([socks.asked.at(-1), parent.asked.length], ['second.test:80', 1]);
});

test('nothing goes direct when the forwarder is down, or when its rule has an error', async () => {
  const host = await startListHost({ '/a.txt': listOf('a') });
  const withLine = (line: string) => tempFolder({ config: `${line}\nblocklist ${host.origin}/a.txt\n` });
  assert.match(await update(withLine(`forward-socks5 / 127.0.0.1:${await freePort()} .`)), /SOCKS server .*refused/);
  for (const line of ['forward-socks5 / 127.0.0.1:9050', 'actionsfile absent.action']) {
    const { diagnostics, results } = await updateLists({ inputs: [withLine(line)] });
    assert.deepEqual([diagnostics[0].severity, results], ['error', []]);
  }
  assert.equal(host.accepted, 0);
});

test('a URL that cannot be subscribed to is an error, and plain http a warning beyond loopback', async () => {
  const codes = async (line: string) =>
    (await compile([tempFolder({ config: `${line}\n` })])).diagnostics.map(({ code }) => code);
  for (const line of [
    'blocklist ftp://a.test/a',
    'blocklist https://',
    'allowlist http://a b',
    'actionsfile https://a.test/a',
  ]) {
    assert.deepEqual(await codes(line), ['bad-list-url'], line);
  }
  assert.deepEqual(await codes('blocklist http://a.test/a'), ['insecure-list-url', 'list-not-fetched']);
  assert.deepEqual(await codes('blocklist http://[::1]/a'), ['list-not-fetched']);
});

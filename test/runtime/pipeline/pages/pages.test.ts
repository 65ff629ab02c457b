import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { findHeader } from '../../../../runtime/message/head.ts';
import { BLANK_PNG, PATTERN_PNG } from '../../../../runtime/pipeline/responses/images.ts';
import { Rewriter } from '../../../support/rewriting.ts';
import { tempFolder } from '../../../support/temp-folder.ts';

const FROM_US = 'Referer: http://p.p/';
const withoutMarkup = (page: string) => page.replace(/<[^>]*>/g, '');

test('both names answer in any spelling, and each page has its status', async () => {
  const rewriter = await Rewriter.of({});
  for (const host of ['p.p', 'P.P.:8', 'Config.Privoxy.org']) assert.equal(rewriter.status(`POST http://${host}`), 200);
  for (const host of ['p.p.test', 'xp.p']) assert.equal(rewriter.status(`http://${host}/`), undefined);
  const statuses = {
    200: ['?1&0', 'show-status?file=x', 'show-url-info?url=%%0A', 'client-tags', 't', 'favicon.ico', 'robots.txt'],
    403: ['toggle', 'toggle-client-tag', 'send-stylesheet', 'edit-actions-list', 'eafu'],
    404: ['die', 'Show-Status', 'constructor', 'user-manual/'],
  };
  for (const [status, pages] of Object.entries(statuses)) {
    for (const page of pages) assert.equal(rewriter.status(`http://p.p/${page}`), Number(status), page);
  }
});

test('show-url-info names the file and line of each match, and lists the final actions', async () => {
  const actions = '{+add-header{A: 1} +add-header{B: 2}}\n/\n{+block{Ad.}}\na.test/ad';
  const { body } = (await Rewriter.of({ actions })).answered('http://p.p/show-url-info?url=https%3A%2F%2Fa.test/ad');
  assert.deepEqual(body.match(/a\.action:\d+/g), ['a.action:2', 'a.action:4']);
  assert.match(body, /only see it under \+https-inspection/);
  const results = body.slice(body.indexOf('<h2>Final results:</h2>')).split('</td>')[0];
  const lines = results.match(/^<br>.*/gm)?.map(withoutMarkup) ?? [];
  assert.deepEqual(lines.slice(0, 4), [
    '+add-header{A: 1}',
    '+add-header{B: 2}',
    '+block{Ad.}',
    '-change-x-forwarded-for',
  ]);
});

test('show-request shows a request before and after the rules', async () => {
  const { body } = (await Rewriter.forAll('+hide-user-agent{fake}')).answered(
    'http://p.p/show-request',
    'user-agent: real',
  );
  const [before, after] = body.split('Processed Request');
  assert.match(before, /^user-agent: real$/m);
  assert.match(after, /^User-Agent: fake$/m);
});

test('show-status lists the files and the config', async () => {
  const { body } = (await Rewriter.of({ config: 'buffer-limit 12' })).answered('http://p.p/show-status');
  assert.match(body, /^<td>a\.action<\/td><td class="buttons"><a href="\/show-status\?file=actions&amp;index=0">/m);
  assert.match(body, /config\.html#BUFFER-LIMIT">buffer-limit<\/a> 12<br>/);
});

test('no page shows a password, or takes foreign text for markup', async () => {
  const rewriter = await Rewriter.forAll(
    '+forward-override{forward-socks5 me:secret@127.0.0.1:1 .} +add-header{Authorization: Basic secret} +block{<x>}',
    {
      config: 'forward-socks5 / me:secret@127.0.0.1:1 .\nca-password secret\nhostname <x>\nclient-specific-tag a <x>',
      actions: '{+redirect{http://me:secret@b.test/}}\n/<x>',
    },
  );
  const pages = ['', 'show-status', 'show-status?file=actions&index=0', 'show-request?<x>', 'client-tags'];
  pages.push('show-url-info?url=me:secret@a.test/<x>"', 'show-url-info?url=ftp://me:secret@<x>');
  for (const page of pages) {
    const { body } = rewriter.answered(`http://me:secret@p.p/${page}`, 'Proxy-Authorization: Basic secret', 'X-A: <x>');
    assert.doesNotMatch(body, /secret|<x>/, page);
  }
});

test('toggling needs the config and a trusted referrer, and lifts the rules for all', async () => {
  const config = 'enable-remote-toggle 1\ntrusted-cgi-referer http://ui.test/';
  const rewriter = await Rewriter.forAll('+block{No.} +hide-referrer{forge}', { config });
  const statusAfter = (command: string, ...headers: string[]) => {
    assert.equal(rewriter.status(`http://p.p/toggle?set=${command}`, ...headers), 200);
    return rewriter.status('http://a.test/');
  };
  assert.equal(statusAfter('disable'), 403);
  assert.equal(statusAfter('disable', 'Referer: http://p.p.evil.test/'), 403);
  assert.equal(statusAfter('disable', FROM_US), undefined);
  assert.equal(statusAfter('t', 'Referer: http://ui.test/panel'), 403);
});

test('a toggle from earlier rules does not count where toggling is off', async () => {
  const rewriter = await Rewriter.forAll('+block{No.}');
  rewriter.environment.state.change({ kind: 'toggle', enabled: false });
  assert.equal(rewriter.status('http://a.test/'), 403);
});

const tagRules = (config = '') => ({
  actions: '{+block{No.}}\na.test\n{-block}\nCLIENT-TAG:^free$',
  config: `client-specific-tag free Lifts the blocks.\nclient-tag-lifetime 60\n${config}`,
});

test('a client tag holds for one client, for its lifetime or for good', async () => {
  const rewriter = await Rewriter.of(tagRules());
  const set = (query: string) => rewriter.answered(`http://p.p/toggle-client-tag?tag=free&${query}`, FROM_US);
  const statusAfter = (seconds: number) => {
    rewriter.now += seconds * 1000;
    return rewriter.status('http://a.test/');
  };
  assert.equal(findHeader(set('toggle-state=1').head.headers, 'location'), '//config.privoxy.org/client-tags');
  assert.match(rewriter.answered('http://p.p/client-tags').body, /On for 60 s more/);
  assert.deepEqual([statusAfter(59), statusAfter(1)], [undefined, 403]);
  set('toggle-state=1&expires=0');
  assert.equal(statusAfter(1000), undefined);
  set('toggle-state=0');
  assert.equal(statusAfter(0), 403);
  set('toggle-state=1');
  rewriter.client = { ...rewriter.client, address: '192.0.2.8' };
  assert.equal(statusAfter(0), 403);
});

test('X-Forwarded-For tells clients apart only where it is trusted', async () => {
  for (const [config, otherClient] of [
    ['', undefined],
    ['trust-x-forwarded-for 1', 403],
  ] as const) {
    const rewriter = await Rewriter.of(tagRules(config));
    rewriter.answered('http://p.p/toggle-client-tag?tag=free&toggle-state=1', FROM_US, 'X-Forwarded-For: 10.0.0.1');
    assert.equal(rewriter.status('http://a.test/', 'X-Forwarded-For: 10.0.0.1'), undefined);
    assert.equal(rewriter.status('http://a.test/', 'X-Forwarded-For: 10.0.0.1, 10.0.0.2'), otherClient);
  }
});

test('an address with an endless zone is no key for tags', async () => {
  const rewriter = await Rewriter.of(tagRules('trust-x-forwarded-for 1'));
  const header = `X-Forwarded-For: fe80::1%${'z'.repeat(100)}`;
  assert.doesNotMatch(rewriter.answered('http://p.p/client-tags', header).body, /zzz/);
});

test('send-banner goes by the first letter of its type', async () => {
  const rewriter = await Rewriter.forAll('+set-image-blocker{blank}');
  assert.deepEqual(
    ['', 'pattern', 'b', 'trans', 'auto'].map((type) => rewriter.answered(`http://p.p/send-banner?type=${type}`).body),
    [PATTERN_PNG, PATTERN_PNG, BLANK_PNG, BLANK_PNG, BLANK_PNG],
  );
});

test('the PAC file names the address at which the client came in', async () => {
  assert.match((await Rewriter.of({})).answered('http://p.p/wpad.dat').body, /return "PROXY 127\.0\.0\.1:8118";/);
});

test('the user manual serves its own folder and nothing else', async () => {
  const inside = { 'manual/index.html': 'start', 'manual/sub/a.html': '', 'manual/key.pem': '', 'manual/.a.html': '' };
  const root = tempFolder({ ...inside, 'outside.html': '', 'shared.css': 'style' });
  const links = { 'link.html': 'outside.html', 'link.css': 'outside.html', 'style.css': 'shared.css' };
  for (const [name, to] of Object.entries(links)) fs.symlinkSync(`../${to}`, path.join(root, 'manual', name));
  const rewriter = await Rewriter.of({ config: `user-manual ${root}/manual` });
  assert.equal(rewriter.answered('http://p.p/user-manual/?x').body, 'start');
  assert.equal(rewriter.answered('http://p.p/user-manual/style.css').body, 'style');
  assert.equal(rewriter.status('http://p.p/user-manual'), 302);
  const names = ['../outside.html', '..%2Foutside.html', '..\\outside.html', `${root}/outside.html`, 'link.html'];
  for (const name of [
    ...names,
    'link.css',
    '../shared.css',
    'sub/a.html',
    'sub',
    'key.pem',
    '.a.html',
    'absent.html',
  ]) {
    assert.equal(rewriter.status(`http://p.p/user-manual/${name}`), 404, name);
  }
});

import assert from 'node:assert/strict';
import { EventEmitter, once } from 'node:events';
import http from 'node:http';
import { test } from 'node:test';
import { RESOURCE_TYPES } from '../../runtime/engine/request-context.ts';
import { createProxy } from '../../runtime/index.ts';
import { privetIn } from '../support/cli.ts';
import { rulesOf } from '../support/rules.ts';

test('the built entry points export just what is promised', async () => {
  const namesIn = async (entry: string) => Object.keys(await import(entry)).sort();
  assert.deepEqual(await namesIn('privet'), ['compile', 'format']);
  assert.deepEqual(await namesIn('privet/runtime'), ['BundleError', 'createProxy', 'loadBundle']);
  assert.deepEqual(await namesIn('privet/grammar'), [
    'parseActions',
    'parseConfig',
    'parseFilters',
    'parseList',
    'parseTrust',
    'visit',
  ]);
});

test('decide throws a TypeError for what is no http or https URL', async () => {
  const rules = await rulesOf({ 'a.action': '' });
  for (const url of [
    '',
    'a.test',
    'ftp://a.test/',
    'http://',
    'http://a.test:x/',
    'http://a.test:99999/',
    'http://[::1/',
    'http://a b/',
    'http://a.test/\n',
    undefined,
  ]) {
    assert.throws(() => rules.decide(url), TypeError, url);
  }
});

test('a caller cannot change what the next caller gets', async () => {
  const rules = await rulesOf({ 'a.action': '{+filter{a}}\n/\n' });
  assert.throws(() => rules.decide('http://a.test/').actions.filter.push('b'), TypeError);
  assert.deepEqual(rules.decide(new URL('http://a.test/')).actions, { filter: ['a'] });
});

test('tag patterns apply only where headers or tags are given, and the later tag wins', async () => {
  const rules = await rulesOf({
    'a.filter': 'CLIENT-HEADER-TAGGER: kind Copies.\ns/^X-Kind: //i\n',
    'a.action': [
      '{+client-header-tagger{kind} +suppress-tag{three}}\n/',
      '{+block{One.}}\nTAG:^one$\n{+block{Two.}}\nTAG:^two$\n{+block{Three.}}\nTAG:^three$',
      '{+block{Untagged.}}\nNO-REQUEST-TAG:.\n{+block{Client.}}\nCLIENT-TAG:^one$',
    ].join('\n'),
  });
  const reason = (options) => rules.decide('http://a.test/', options).actions.block;
  assert.equal(reason(undefined), undefined);
  assert.equal(reason({ headers: {} }), 'Untagged.');
  assert.equal(reason({ headers: { 'x-kind': ['two', 'one'] } }), 'One.');
  assert.equal(reason({ tags: ['one', 'two', 'one', 'three'] }), 'Two.');
  assert.equal(reason({ clientTags: ['one'] }), 'Client.');
});

test('results stay right when more rules and action sets are used than are remembered', async () => {
  const count = 25_000;
  const sections = Array.from({ length: count }, (_, index) => `{+block{${index}}}\nh${index}.test\n`);
  const rules = await rulesOf({ 'a.action': sections.join('') });
  for (let index = 0; index < 2 * count; index++) {
    assert.equal(rules.decide(`http://h${index % count}.test/`).actions.block, String(index % count));
  }
});

test('createProxy serves, takes new rules, and closes', async () => {
  const blocking = (reason: string) => rulesOf({ 'a.action': `{+block{${reason}}}\n/\n` });
  const proxy = createProxy(await blocking('First reason'));
  const { host, port } = await proxy.listen(0);
  const page = () =>
    new Promise<string>((resolve, reject) => {
      const request = http.get({ host, port, path: 'http://a.test/', agent: false }, async (response) => {
        resolve(`${response.statusCode} ${(await response.toArray()).join('')}`);
      });
      request.on('error', reject);
    });
  assert.match(await page(), /^403 .*First reason/s);
  proxy.update(await blocking('Second reason'));
  assert.match(await page(), /^403 .*Second reason/s);
  await proxy.close();
  await assert.rejects(page(), { code: 'ECONNREFUSED' });
});

test('a huge URL on which rule after rule runs away is refused, and not let through', async () => {
  const runaways = Array.from({ length: 200 }, (_, index) => `/(x+x+)+\\1y{${index + 1}}`).join('\n');
  const rules = await rulesOf({ 'a.action': `{+block{No.}}\n${runaways}\n` });
  assert.throws(() => rules.decide(`http://a.test/${'x'.repeat(3000)}!${'y'.repeat(200)}`), RangeError);
  assert.deepEqual(rules.decide(`http://a.test/${'z'.repeat(3000)}`).actions, {});
});

test('explain gives what explain --json prints, and both take a page and a type', async () => {
  const files = { 'a.txt': '[Adblock Plus 2.0]\n||b.test^$third-party,script\n' };
  const rules = await rulesOf(files);
  const explained = rules.explain('b.test/x', { page: 'http://a.test/', type: 'script' });
  assert.deepEqual(explained.matches, [{ file: 'a.txt', line: 2, pattern: '||b.test^$third-party,script' }]);
  const flags = ['--page', 'a.test', '--type', 'script', '--json'];
  assert.deepEqual(explained, JSON.parse(privetIn(files).run('explain', 'a.txt', 'b.test/x', ...flags).stdout));
  assert.deepEqual(rules.explain('http://b.test/x'), { url: 'http://b.test/x', actions: {}, matches: [] });
  assert.throws(() => rules.explain('http://b.test/', { type: 'scirpt' }), /"scirpt" is not a type/);
});

test('each type matches its own rule and no other', async () => {
  const list = RESOURCE_TYPES.map((type) => `||b.test^$${type}`);
  const rules = await rulesOf({ 'a.txt': `[Adblock Plus 2.0]\n${list.join('\n')}\n` });
  for (const type of RESOURCE_TYPES) {
    const patterns = rules.explain('http://b.test/a.png', { type }).matches.map(({ pattern }) => pattern);
    assert.deepEqual(patterns, [`||b.test^$${type}`]);
  }
});

test('onRequest hears of each request, and harms none by throwing or rejecting', async (t) => {
  const heard = new EventEmitter();
  let calls = 0;
  const proxy = createProxy(await rulesOf({ 'a.action': '{+block{No.}}\n.a.test\n' }), {
    onRequest(record) {
      heard.emit('record', record);
      if (calls++ === 0) throw new Error('thrown');
      return Promise.reject(new Error('rejected'));
    },
  });
  t.after(() => proxy.close());
  const { host, port } = await proxy.listen(0);
  for (const url of ['http://a.test/1', 'http://a.test/2', 'http://a.test/3']) {
    const request = http.get({ host, port, path: url, headers: { host: 'a.test' }, agent: false });
    const [[response], [record]] = await Promise.all([once(request, 'response'), once(heard, 'record')]);
    response.resume();
    assert.deepEqual([response.statusCode, record.url, record.outcome], [403, url, 'blocked']);
  }
});

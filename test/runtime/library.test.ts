import assert from 'node:assert/strict';
import http from 'node:http';
import { test } from 'node:test';
import { createProxy } from '../../runtime/index.ts';
import { rulesOf } from '../support/rules.ts';

test('the built entry points export just what is promised', async () => {
  const namesIn = async (entry: string) => Object.keys(await import(entry)).sort();
  assert.deepEqual(await namesIn('privet'), ['compile']);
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

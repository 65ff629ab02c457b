import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { editableText } from '../../../compiler/console/editable-text.ts';
import { patternFor, QUICK_RULES } from '../../../compiler/console/quick-rules.ts';
import { TopCounter } from '../../../compiler/console/top-counter.ts';
import { findWrittenRules, withoutRule, withRule } from '../../../compiler/console/written-rules.ts';
import { encodeBytes } from '../../../grammar/source/encoding.ts';
import { toByteString } from '../../../runtime/base/byte-string.ts';
import { parseTarget } from '../../../runtime/message/target.ts';
import { propertyOptions } from '../../support/property.ts';
import { rulesetOf } from '../../support/rules.ts';

const joined = (...parts: string[]) =>
  fc.array(fc.constantFrom(...parts), { maxLength: 16 }).map((all) => all.join(''));

test('a file that is opened and saved keeps every byte, and an edit is read back as it was typed', () => {
  const bytes = joined('a', '# b', '\n', '\r\n', '\r', '\xe9', '\x80', '\x81', '\xc3\xa9');
  const unicode = joined('a', '# b', '\n', '\r\n', '\r', 'é', '😀').map((text) => toByteString(`# ${text}`));
  const files = fc.oneof(
    bytes.map((text) => Buffer.from(text, 'latin1')),
    fc.tuple(unicode, fc.constantFrom('utf-8-bom', 'utf-16le-bom', 'utf-16be-bom')).map((file) => encodeBytes(...file)),
  );
  const property = fc.property(files, joined('a', '# b', '\n', 'é'), (file, edited) => {
    const { text, encode } = editableText(file);
    assert.deepEqual(encode(text), file);
    assert.equal(editableText(encode(edited)).text, edited);
  });
  fc.assert(property, propertyOptions(500));
  assert.throws(() => editableText(Buffer.from([0xe9])).encode('语'), /its encoding has no "语"/);
});

test('rules that are added and removed in any order leave the text as it was', () => {
  const rules = (['allow', 'block', 'pause'] as const).map((kind) => ({ kind, pattern: `${kind}.test` }));
  const texts = joined('{-block}', 'a.test', '# b', '\n', '\\');
  const property = fc.property(texts, fc.shuffledSubarray(rules, { minLength: 3 }), (text, order) => {
    const added = rules.reduce((before, rule) => withRule(before, rule, '2026-01-02'), text);
    const lines = added.split('\n');
    assert.deepEqual(
      findWrittenRules(added).map(({ line }) => lines[line - 1]),
      rules.map(({ pattern }) => pattern),
    );
    assert.equal(
      order.reduce<string | undefined>((before, rule) => withoutRule(before ?? '', rule), added),
      text,
    );
  });
  fc.assert(property, propertyOptions(300));
});

test('undo keeps the actions for patterns that the user has put under the rule', () => {
  const rule = { kind: 'allow', pattern: 'a.test' } as const;
  assert.equal(
    withoutRule(`${withRule('# Mine\n', rule, '2026-01-02')}b.test\n`, rule),
    '# Mine\n\n{-block}\nb.test\n',
  );
});

test('whatever a path holds, its rule matches that path with any query, and no other', async () => {
  const paths = joined(...'a.*+()[]{}|^$\\ \t%/é"\'<>'.split(''), '\n{-block}\n').map((path) => `/x${path}`);
  const property = fc.asyncProperty(paths, async (path) => {
    const pattern = patternFor({ kind: 'block', request: { method: 'GET', url: `http://A.test.:81${path}?q` } });
    const ruleset = await rulesetOf({ 'a.action': `${QUICK_RULES.block.actions}\n${pattern}\n` });
    const isBlocked = (url: string) =>
      ruleset.actionsFor(parseTarget(toByteString(url)) ?? assert.fail(url)).on.block !== undefined;
    const urls = [`a.test${path}`, `a.test${path}?b`, `a.test${path}b`, 'a.test/y', `b.a.test${path}`];
    assert.deepEqual(
      urls.map((url) => isBlocked(`http://${url}`)),
      [true, true, false, false, false],
    );
  });
  await fc.assert(property, propertyOptions(60));
});

test('a rule covers the whole host for a tunnel, a page that is allowed, and a third party that is blocked', () => {
  const page = 'https://www.shop.test/';
  for (const [kind, request, expected] of [
    ['allow', { url: 'a.test:443' }, 'a.test'],
    ['allow', { url: '[::1]:443' }, '<::1>'],
    ['allow', { url: 'http://a.test/b', type: 'document,subdocument', page }, 'a.test'],
    ['block', { url: 'http://a.test/b', page }, 'a.test'],
    ['block', { url: 'http://cdn.shop.test/b', page }, 'cdn.shop.test/b(\\?|$)'],
    ['pause', { url: 'http://a.test/b', type: 'document', page }, '.a.test'],
    ['pause', { url: 'http://a.test/b', page: 'http://192.0.2.1:81/' }, '192.0.2.1'],
    ['block', { url: 'http://{a}/' }, undefined],
  ] as const) {
    assert.equal(patternFor({ kind, request: { method: 'GET', ...request } }), expected);
  }
});

test('a counter stays within its capacity, and keeps what is frequent', () => {
  const counter = new TopCounter(10);
  for (let index = 0; index < 1000; index++) counter.add(index % 2 ? `rare ${index}` : 'frequent');
  assert.deepEqual(counter.top(1), [['frequent', 500]]);
  assert.ok(counter.top(1000).length <= 10);
});

import assert from 'node:assert/strict';
import path from 'node:path';
import { test } from 'node:test';
import { compile } from '../../../compiler/index.ts';
import { openBundle } from '../../../runtime/engine/bundle/open-bundle.ts';
import { loadBundle } from '../../../runtime/index.ts';
import { bundleOf, compileFiles, rulesetOf, rulesOf } from '../../support/rules.ts';
import { savedForms } from '../../support/saved-forms.ts';
import { tempFolder } from '../../support/temp-folder.ts';

const BLOCK = '{+block{No.}}\na.test\n';

test('inputs are recognised by their ending, or else by their content', async () => {
  const { files } = await rulesetOf({
    'a.action': '',
    'a.filter': '',
    settings: 'listen-address 127.0.0.1:8118\n',
    'rules.txt': `# Mine\n${BLOCK}`,
    'filters.txt': 'FILTER: a A.\n',
    one: '0.0.0.0 a.test\n',
    two: 'a.test\n',
    three: '||a.test^\n',
  });
  const kinds = files.map(({ kind, format }) => format ?? kind);
  assert.deepEqual(kinds, ['actions', 'filters', 'config', 'actions', 'filters', 'hosts', 'domains', 'adblock']);
});

test('lists that look like a config or a trust file are lists', async () => {
  const { files } = await rulesetOf({
    'dnsmasq.conf': 'address=/a.test/0.0.0.0\n',
    'unbound.conf': 'server:\nlocal-zone: "a.test" always_nxdomain\n',
    'clash.txt': '+.a.test\n+.b.test\n',
    'empty.conf': '# Nothing yet\n',
    only: 'allowlist clash.txt\n',
  });
  assert.deepEqual(
    files.map(({ kind }) => kind),
    ['list', 'list', 'list', 'config', 'config', 'list'],
  );
});

test('a folder stands for its config, and the confdir can be overridden', async () => {
  const folder = tempFolder({
    'my rules/config.txt': 'confdir /nowhere\nactionsfile a.action\n',
    'правила/a.action': BLOCK,
  });
  const inputs = [path.join(folder, 'my rules')];
  const [fault] = (await compile(inputs)).diagnostics;
  assert.deepEqual([fault.line, fault.column, fault.code], [2, 13, 'unreadable-file']);
  assert.match(fault.message, /no such file/);
  assert.match(fault.hint, /--confdir/);

  const { bundle } = await compile(inputs, { confdir: path.join(folder, 'правила') });
  assert.equal(loadBundle(bundle).decide('http://a.test/').actions.block, 'No.');
});

test('what cannot be an input is one error with its cause', async () => {
  const folder = tempFolder({
    'old.privet': await bundleOf({ 'a.action': BLOCK }),
    'long.action': `{}\n${'a\\\n'.repeat(800_000)}`,
  });
  const causes = {
    absent: /no such file/,
    '.': /holds no "config"/,
    'old.privet': /compiled bundle/,
    'long.action': /line 2 is longer/,
  };
  for (const [name, cause] of Object.entries(causes)) {
    const result = await compile([path.join(folder, name)]);
    assert.deepEqual([result.bundle, result.diagnostics.length], [undefined, 1]);
    assert.match(result.diagnostics[0].message, cause);
  }
});

test('an input without end is refused', { skip: process.platform === 'win32' }, async () => {
  assert.match((await compile(['/dev/zero'])).diagnostics[0].message, /larger than 64 MB/);
});

test('every error of every file is reported, in reading order', async () => {
  const { bundle, diagnostics } = await compileFiles({ 'z.action': '{+one}\n/(\n{+two}\n', 'a.action': 'stray\n' });
  assert.equal(bundle, undefined);
  assert.deepEqual(
    diagnostics.map(({ file, line }) => `${file}:${line}`),
    ['z.action:1', 'z.action:2', 'z.action:3', 'a.action:1'],
  );
});

test('the same inputs give the same bytes from any folder, and name none of it', async () => {
  const files = { config: 'actionsfile a.action\nblocklist b.txt\n', 'a.action': BLOCK, 'b.txt': '||b.test^$3p\n' };
  const [first, second] = [await bundleOf(files, { withSources: true }), await bundleOf(files, { withSources: true })];
  assert.deepEqual(first, second);
  assert.ok(!Buffer.from(first).includes('privet-test'));
  assert.deepEqual([0, 1, 2].map(openBundle(first).sourceOf), [undefined, BLOCK, undefined]);
  assert.equal(openBundle(await bundleOf(files)).sourceOf(1), undefined);
});

const SAMPLES = {
  'a.action': ['# Café\n{+block{Café €} \\\n +handle-as-image}\n.a.test/x\n', 'Café €'],
  hosts: ['# Café\n127.0.0.1 localhost\n0.0.0.0 bücher.test a.test\n', 'Listed in hosts.'],
  domains: ['# Café\nbücher.test\na.test\n', 'Listed in domains.'],
  adblock: ['[Adblock Plus 2.0]\n! Café\n||a.test/x|\n', 'Listed in adblock.'],
};

for (const [name, [text, reason]] of Object.entries(SAMPLES)) {
  test(`${name} decides alike however it was saved`, async () => {
    for (const [form, bytes] of Object.entries(savedForms(text))) {
      const rules = await rulesOf({ [name]: bytes });
      assert.equal(rules.decide('http://a.test/x').actions.block, reason, form);
      assert.equal(
        rules.decide('http://bücher.test/').actions.block,
        text.includes('bücher') ? reason : undefined,
        form,
      );
    }
  });
}

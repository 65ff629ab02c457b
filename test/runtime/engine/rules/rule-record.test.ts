// A record leaves out what it can do without. The rule must still be shown, and still decide, as it was written.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { openBundle } from '../../../../runtime/engine/bundle/open-bundle.ts';
import { readSections } from '../../../../runtime/engine/bundle/read-sections.ts';
import { spellListRule } from '../../../../runtime/engine/rules/spell-list-rule.ts';
import { loadBundle } from '../../../../runtime/index.ts';
import { bundleOf } from '../../../support/rules.ts';

const listOf = (lines: readonly string[]) => bundleOf({ 'list.txt': `[Adblock]\n${lines.join('\n')}\n` });
const shown = (bundle: Uint8Array) => [...openBundle(bundle).rules()].map(({ pattern }) => pattern);

test('a list rule is shown as it was written, in the usual way or not', async () => {
  const options = ['third-party', '3p', 'script,~third-party', 'third-party,script', '~image', 'image,important'];
  const pages = ['domain=a.test|b.test', 'domain=a.test|~x.a.test', 'domain=~x.a.test|a.test', 'script,domain=a.test'];
  const patterns = ['||ads.test^', '||ads.test/a', '||ads.test/A', '||ads.test^*/a', '/banner/*/x', '|https://ads.'];
  const lines = patterns
    .flatMap((pattern) => [pattern, ...[...options, ...pages].map((option) => `${pattern}$${option}`)])
    .flatMap((line) => [line, `@@${line}`]);
  assert.deepEqual(shown(await listOf(lines)), lines);
});

test('the spelling that stored bundles rely on stays as it is', () => {
  const conditions = { exception: true, types: 4095, thirdParty: false, pages: ['a.test', ''], notPages: ['b.test'] };
  assert.equal(
    spellListRule('ads.test', conditions),
    '@@||ads.test^$document,font,image,media,object,other,ping,script,stylesheet,subdocument,~third-party,websocket,' +
      'xmlhttprequest,domain=a.test|~b.test',
  );
});

test('a rule in the usual spelling is stored once', async () => {
  const { rules } = readSections(await listOf(['||ads.test/banner$script,third-party'])).sections;
  assert.deepEqual(String(Buffer.from(rules)).match(/banner|script/g), ['banner']);
});

test('a rule whose glob stands for its domain matches on that domain only', async () => {
  const rules = loadBundle(await listOf(['||ads.test/a']));
  const urls = [
    'ads.test/a',
    'x.ads.test/a',
    'bads.test/a',
    'ads.test:81/a',
    'b.test/x.ads.test/a',
    'ads.test@b.test/a',
  ];
  assert.deepEqual(
    urls.filter((url) => rules.decide(`http://${url}`).actions.block),
    ['ads.test/a', 'x.ads.test/a'],
  );
});

test('names keep their spelling, however many share an ending', async () => {
  const lines = Array.from({ length: 30_000 }, (_, index) => {
    const ending = ['test', `cdn${index % 400}.test`, `t${'abcdefghijklmnopqrstuvwxyz'[index % 26]}`][index % 3];
    return `||${index.toString(36)}.${ending}^`;
  });
  assert.deepEqual(shown(await listOf(lines)), lines);
});

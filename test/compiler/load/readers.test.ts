import assert from 'node:assert/strict';
import path from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { compileProject } from '../../../compiler/compile.ts';
import { DISK, overlay } from '../../../compiler/load/file-reader.ts';
import { loadProject } from '../../../compiler/load/load-project.ts';
import { ParseCache } from '../../../compiler/load/parse-cache.ts';
import { bundleOf, compileFiles, rulesOf } from '../../support/rules.ts';
import { tempFolder } from '../../support/temp-folder.ts';

const BLOCK = '{+block{No.}}\na.test\n';
const FILES = { config: 'actionsfile a.action\nblocklist b.txt\n', 'a.action': BLOCK, 'b.txt': 'b.test\n' };
const texts = (files: Record<string, string>) => Object.entries(files).map(([name, text]) => ({ name, text }));
const namesIn = ({ files, diagnostics }) => [
  ...files.map(({ name }) => name),
  ...diagnostics.map(({ message }) => message),
];

test('texts compile to the same bytes as files, in whichever order they are given', async () => {
  const expected = await bundleOf(FILES);
  assert.deepEqual((await compileProject(texts(FILES))).bundle, expected);
  assert.deepEqual((await compileProject(texts(FILES).reverse())).bundle, expected);
});

test('a text that no config names keeps its place, and confdir need not lead to the others', async () => {
  const files = { 'z.action': BLOCK, 'a.action': BLOCK, config: 'confdir /etc/privoxy\nactionsfile a.action\n' };
  assert.deepEqual(namesIn(await loadProject(texts(files))), ['z.action', 'config', 'a.action']);
});

test('texts alone never lead to the disk, unless it is given as the reader', async () => {
  const file = path.join(tempFolder(FILES), 'a.action');
  const inputs = texts({ config: `actionsfile ${file}\n` });
  assert.deepEqual(namesIn(await loadProject(inputs)), [
    'config',
    `cannot read ${file}: it is not among the given files`,
  ]);
  assert.deepEqual(namesIn(await loadProject(inputs, { reader: DISK })), ['config', 'a.action']);
});

test('an overlay replaces one file, and the cache parses only that one again', async () => {
  const folder = tempFolder(FILES);
  const cache = new ParseCache();
  const before = await loadProject([folder], { cache });
  const reader = overlay([{ name: path.join(folder, 'a.action'), text: '# unsaved\n' }]);
  const after = await loadProject([folder], { cache, reader });
  assert.equal(after.files[1].source.text, '# unsaved\n');
  assert.deepEqual(
    after.files.map(({ ast }, index) => ast === before.files[index].ast),
    [true, false, true],
  );
});

test('a list may be compressed with gzip, whatever its name', async () => {
  const rules = await rulesOf({ 'a.txt.gz': gzipSync('a.test\n'), hosts: gzipSync('0.0.0.0 b.test\n') });
  assert.equal(rules.decide('http://a.test/').actions.block, 'Listed in a.txt.gz.');
  assert.equal(rules.decide('http://b.test/').actions.block, 'Listed in hosts.');
});

test('gzip data that is truncated, too large or no list is refused with its cause', async () => {
  for (const [bytes, cause] of [
    [gzipSync('a.test\n'.repeat(99)).subarray(0, -9), /gzip data is damaged: unexpected end of file/],
    [gzipSync(Buffer.alloc(65 * 2 ** 20), { level: 1 }), /unpacked, it is larger than 64 MB/],
    [gzipSync(BLOCK), /only a list may be/],
  ] as const) {
    assert.match((await compileFiles({ 'a.gz': bytes })).diagnostics[0].message, cause);
  }
});

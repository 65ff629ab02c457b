import assert from 'node:assert/strict';
import path from 'node:path';
import { test } from 'node:test';
import { loadProject } from '../../../compiler/load/load-project.ts';
import { listOf } from '../../support/list-host.ts';
import { tempFolder } from '../../support/temp-folder.ts';

const FILES = {
  config: 'allowlist lists/main.txt\nblocklist last.txt\n',
  'lists/main.txt': listOf(
    'a',
    '!#include sub/one.txt',
    '!#include absent.txt',
    '!#include three.txt',
    '!#include main.txt',
  ),
  'lists/sub/one.txt': listOf('b', '!#include two.txt'),
  'lists/sub/two.txt': listOf('c', '!#include one.txt'),
  'lists/three.txt': listOf('d'),
  'last.txt': listOf('e'),
};

test('includes count from their list, follow it depth first, load once, and allow if it does', async () => {
  const { files } = await loadProject([tempFolder(FILES)]);
  assert.deepEqual(
    files.slice(1).map(({ name, allows, includedBy }) => [name, allows, includedBy?.name]),
    [
      ['lists/main.txt', true, undefined],
      ['lists/sub/one.txt', true, 'lists/main.txt'],
      ['lists/sub/two.txt', true, 'lists/main.txt'],
      ['lists/three.txt', true, 'lists/main.txt'],
      ['last.txt', undefined, undefined],
    ],
  );
});

test('a missing include is a warning at its line, and is watched for', async () => {
  const folder = tempFolder(FILES);
  const { diagnostics, paths } = await loadProject([path.join(folder, 'lists/main.txt')]);
  assert.deepEqual(
    diagnostics.map(({ code, severity, line }) => [code, severity, line]),
    [['missing-include', 'warning', 4]],
  );
  assert.ok(paths.includes(path.join(folder, 'lists/absent.txt')));
});

test('among texts, an included list is loaded in that place only', async () => {
  const texts = [
    { name: 'part.txt', text: listOf('b') },
    { name: 'main.txt', text: listOf('a', '!#include part.txt') },
  ];
  assert.deepEqual(
    (await loadProject(texts)).files.map(({ name }) => name),
    ['main.txt', 'part.txt'],
  );
  const cycle = [{ name: 'part.txt', text: listOf('b', '!#include main.txt') }, texts[1]];
  assert.deepEqual(
    (await loadProject(cycle)).files.map(({ name }) => name),
    ['part.txt', 'main.txt'],
  );
});

test('an include may be empty, but may not leave the folder, and counts only in a branch that applies', async () => {
  const outside = path.join(tempFolder({ 'x.txt': listOf('x') }), 'x.txt');
  const refused = ['../last.txt', 'sub/../../last.txt', outside, 'https://lists.test/x.txt'].map(
    (name) => `!#include ${name}`,
  );
  const main = listOf('!#include empty.txt', '!#if false', '!#include three.txt', '!#endif', ...refused);
  const folder = tempFolder({ ...FILES, 'lists/main.txt': main, 'lists/empty.txt': '! Nothing yet\n' });
  const { files, diagnostics } = await loadProject([path.join(folder, 'lists/main.txt')]);
  assert.deepEqual(
    files.map(({ name }) => name),
    ['main.txt', 'empty.txt'],
  );
  assert.deepEqual(
    diagnostics.map(({ message }) => /only a file beside or below/.test(message)),
    [true, true, true, true],
  );
});

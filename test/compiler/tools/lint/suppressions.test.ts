import assert from 'node:assert/strict';
import { test } from 'node:test';
import { blocking } from '../../../../compiler/tools/lint/rule.ts';
import { checkFiles } from '../../../support/check.ts';
import type { Files } from '../../../support/temp-folder.ts';

const found = async (files: Files) => (await checkFiles(files)).diagnostics.map(({ line, code }) => `${line} ${code}`);

test('a comment switches a code off for its own line', async () => {
  const files = blocking('a\\.example # privet-disable-line escaped-host', 'b\\.example');
  assert.deepEqual(await found(files), ['3 escaped-host']);
});

test('or for the next line that holds a rule, with all that continue it', async () => {
  const files = blocking('# privet-disable-next-line impossible-path -- on purpose', '', '/a\\', 'b^', '/c^');
  assert.deepEqual(await found(files), ['6 impossible-path']);
});

test('or for its file, and for no other', async () => {
  const files = {
    ...blocking('*.a.example', 'a b', '# privet-disable-file star-label, blank-in-host'),
    'b.action': '{}\na b',
  };
  assert.deepEqual(await found(files), ['2 blank-in-host']);
});

test('other codes stay on', async () => {
  assert.deepEqual(await found(blocking('a\\.example # privet-disable-line star-label')), ['2 escaped-host']);
});

test('the warnings of every stage can be switched off, but no error can', async () => {
  const text = '# privet-disable-file block-without-reason unknown-action\n{+block +blok}\n/\n';
  assert.deepEqual(await found({ 'a.action': text }), ['1 bad-suppression', '2 unknown-action']);
});

test('a comment without a scope or a code is reported', async () => {
  const files = blocking('# privet-disable star-label', '# privet-disable-file', '/');
  assert.deepEqual(await found(files), ['2 bad-suppression', '3 bad-suppression']);
});

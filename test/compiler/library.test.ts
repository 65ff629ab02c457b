import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { compile, format } from '../../compiler/index.ts';
import { FIELDS } from '../../grammar/tree/fields.ts';
import { loadBundle } from '../../runtime/index.ts';
import { ROOT } from '../support/cli.ts';
import { tempFolder } from '../support/temp-folder.ts';

test('compile takes texts and bytes, and a config finds its files among them', async () => {
  const { bundle, diagnostics } = await compile([
    { name: 'config', text: 'actionsfile user.action\n' },
    { name: 'user.action', text: Buffer.from('{+block{Größe.}}\n.a.test\n') },
  ]);
  assert.deepEqual(diagnostics, []);
  assert.deepEqual(loadBundle(bundle).explain('http://a.test/'), {
    url: 'http://a.test/',
    actions: { block: 'Größe.' },
    matches: [{ file: 'user.action', line: 2, pattern: '.a.test' }],
  });
  for (const input of [null, 1, { name: 'a' }, { text: '' }]) await assert.rejects(compile([input]), TypeError);
});

test('format gives text for text and bytes for bytes, and leaves errors and lists alone', () => {
  const [unformatted, formatted] = ['\ufeff{  +block{Größe} }\r\n  a.test\r\n', '\ufeff{+block{Größe}}\r\na.test\r\n'];
  assert.deepEqual(format(unformatted, { file: 'user.action' }), { text: formatted, diagnostics: [] });
  assert.deepEqual(format(Buffer.from(unformatted, 'utf16le')).text, Buffer.from(formatted, 'utf16le'));
  assert.equal(format('0.0.0.0    a.test\n').text, '0.0.0.0    a.test\n');
  const { text, diagnostics } = format('{ +block{x}\n  a.test\n', { file: 'user.action' });
  assert.deepEqual([text, diagnostics[0].file, diagnostics[0].line], ['{ +block{x}\n  a.test\n', 'user.action', 1]);
  assert.throws(() => format(undefined), TypeError);
});

test('the built package has a type under the name of each kind of node', () => {
  const kinds = Object.keys(FIELDS);
  const folder = tempFolder({
    'use.mts': `import type { ${kinds} } from 'privet/grammar';\n${kinds.map((kind) => `export const a${kind}: ${kind}['kind'] = '${kind}';`).join('\n')}`,
  });
  fs.mkdirSync(path.join(folder, 'node_modules'));
  fs.symlinkSync(ROOT, path.join(folder, 'node_modules/privet'));
  const flags = ['--noEmit', '--strict', '--skipLibCheck', '--module', 'nodenext', 'use.mts'];
  const tsc = path.join(ROOT, 'node_modules/typescript/bin/tsc');
  const { status, stdout } = spawnSync(process.execPath, [tsc, ...flags], { cwd: folder, encoding: 'utf8' });
  assert.deepEqual([status, stdout], [0, '']);
});

import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { ROOT } from './support/cli.ts';

/** Every `[file, what it imports]` in a top-level folder. Our own modules are given by their top-level folder. */
function importsOf(folder: string) {
  const files = fs.readdirSync(path.join(ROOT, folder), { recursive: true, encoding: 'utf8' });
  const imports = files
    .filter((file) => file.endsWith('.ts'))
    .flatMap((file) => {
      const text = fs.readFileSync(path.join(ROOT, folder, file), 'utf8');
      return [...text.matchAll(/(?:\bfrom |\bimport[ (]|\brequire\()'([^']+)'/g)].map(([, name]) => {
        const ours = path.relative(ROOT, path.join(ROOT, folder, path.dirname(file), name)).split(path.sep)[0];
        return [file, name.startsWith('.') ? `/${ours}` : name];
      });
    });
  assert.ok(imports.length > 20);
  return imports;
}

const importing = (folder: string, forbidden: RegExp) => importsOf(folder).filter(([, name]) => forbidden.test(name));

test('the grammar imports nothing of ours, and does no I/O', () => {
  assert.deepEqual(importing('grammar', /^\/(?!grammar$)|^node:(?:fs|child_process|http)/), []);
});

test('the runtime imports neither grammar nor compiler, nor their libraries', () => {
  assert.deepEqual(importing('runtime', /^\/(?!runtime$|package\.json$)|^(?:chevrotain|ajv|tldts|commander)/), []);
});

test('the compiler imports no test', () => {
  assert.deepEqual(importing('compiler', /^\/(?!(?:compiler|grammar|runtime)$)/), []);
});

test('the built proxy holds no parser and no schema compiler', () => {
  const program = fs.readFileSync(path.join(ROOT, 'dist/privet-proxy.cjs'), 'utf8');
  assert.deepEqual(program.match(/performSelfAnalysis|chevrotain|addKeyword|unknown-action/gi), null);
});

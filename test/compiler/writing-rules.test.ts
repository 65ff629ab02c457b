// Holds docs/guides/writing-rules.md to the product.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { blocking } from '../../compiler/tools/lint/rule.ts';
import { privetIn, ROOT } from '../support/cli.ts';
import { rulesOf } from '../support/rules.ts';

const page = fs.readFileSync(path.join(ROOT, 'docs/guides/writing-rules.md'), 'utf8');

test('each pattern in the table matches and misses what it is said to', async () => {
  const rows = /^\| Pattern .*\n.*\n((?:\|.*\n)+)/m.exec(page)?.[1].trim().split('\n') ?? [];
  assert.ok(rows.length > 0);
  for (const row of rows) {
    const [, [pattern], matched, missed] = row
      .split('|')
      .map((cell) => cell.match(/(?<=`)[^` ]+(?=`)/g)?.filter((text) => text !== ',') ?? []);
    const rules = await rulesOf(blocking(pattern));
    const blocked = [...matched, ...missed].filter((url) => rules.decide(`http://${url}`).actions.block);
    assert.deepEqual(blocked, matched, pattern);
  }
});

test('the sample files are clean and formatted, and pass their tests', () => {
  const samples = [...page.matchAll(/^```(\w*)\n(.*?)^```$/gms)].filter(([, language]) => language === '');
  const files = samples.map(([, , text], index) => [
    `${index}.${text.startsWith('FILTER') ? 'filter' : text.startsWith('!') ? 'txt' : 'action'}`,
    text,
  ]);
  const { run } = privetIn(Object.fromEntries(files));
  const names = files.map(([name]) => name);
  assert.equal(run('check', '--strict', ...names).status, 0);
  assert.equal(run('fmt', '--check', ...names).status, 0);
  assert.match(run('test', ...names).stdout, /^(\d+) tests: \1 passed/);
});

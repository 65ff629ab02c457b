import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { ALL_KINDS } from '../../../../compiler/tools/lint/catalog.ts';
import { checkFiles } from '../../../support/check.ts';
import { ROOT } from '../../../support/cli.ts';

for (const { code, severity, example } of ALL_KINDS.filter(({ example }) => Object.keys(example).length > 0)) {
  test(`the example of ${code} gives that code`, async () => {
    const { diagnostics, show } = await checkFiles(example);
    assert.equal(diagnostics.find((diagnostic) => diagnostic.code === code)?.severity, severity, show());
  });
}

test('the catalog has each code in the sources, once', () => {
  const declared = ['grammar', 'compiler'].flatMap((top) =>
    fs
      .readdirSync(path.join(ROOT, top), { recursive: true, encoding: 'utf8' })
      .filter((file) => file.endsWith('.ts'))
      .flatMap((file) => [
        ...fs.readFileSync(path.join(ROOT, top, file), 'utf8').matchAll(/code: '([\w-]+)',\s+severity/g),
      ])
      .map(([, code]) => code),
  );
  assert.deepEqual(ALL_KINDS.map(({ code }) => code).sort(), declared.sort());
  assert.equal(new Set(declared).size, declared.length);
});

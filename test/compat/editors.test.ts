import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { PRIVET, ROOT } from '../support/cli.ts';
import { startEditor } from '../support/lsp-client.ts';
import { tempFolder } from '../support/temp-folder.ts';

test('Neovim shows diagnostics, and applies a quick fix, a rename and formatting', () => {
  const manual = fs.readFileSync(path.join(ROOT, 'docs/guides/editors.md'), 'utf8');
  const [current, older] = [...manual.matchAll(/^```lua\n(.*?)^```/gms)].map(([, lines]) => lines);
  const home = tempFolder({
    'init.lua': `if vim.lsp.config then\n${current}\nelse\n${older}\nend`,
    'bin/privet': `#!/bin/sh\nexec "${process.execPath}" "${PRIVET}" "$@"\n`,
    'my rules/config': 'actionsfile user.action\nfilterfile user.filter\n',
    'my rules/user.action': '{  +block{Größe 😀}   +filter{tidi} }\n  .a.example\n',
    'my rules/user.filter': 'FILTER: tidy Tidies up.\ns/a/b/\n',
  });
  fs.chmodSync(path.join(home, 'bin/privet'), 0o755);
  const script = path.join(import.meta.dirname, 'editors.lua');
  const { stdout, stderr, error } = spawnSync(
    'nvim',
    ['--headless', '-n', '-i', 'NONE', '-u', 'init.lua', '-S', script],
    {
      cwd: home,
      env: { ...process.env, HOME: home, PATH: `${home}/bin:${process.env.PATH}` },
      encoding: 'utf8',
      timeout: 180_000,
    },
  );
  assert.ok(stdout, error?.message ?? stderr);
  assert.deepEqual(JSON.parse(stdout), {
    marked: 'tidi',
    code: 'missing-filter',
    completion: 'tidy',
    typed: 'unknown-action',
  });
  const read = (name: string) => fs.readFileSync(path.join(home, 'my rules', name), 'utf8');
  assert.equal(read('user.action'), '{+block{Größe 😀} +filter{neat}}\n.a.example\n');
  assert.equal(read('user.filter'), 'FILTER: neat Tidies up.\ns/a/b/\n');
});

test('the VS Code extension packs into a .vsix, whose own server runs', async () => {
  const folder = tempFolder();
  const vsix = path.join(folder, 'privet.vsix');
  execFileSync(process.execPath, ['--import', 'tsx', 'packaging/vscode/pack.ts', vsix], { cwd: ROOT, stdio: 'pipe' });
  execFileSync('unzip', ['-q', vsix], { cwd: folder });
  const inside = (file: string) => path.join(folder, 'extension', file);
  const { main, contributes } = JSON.parse(fs.readFileSync(inside('package.json'), 'utf8'));
  for (const file of [main, ...contributes.languages.map(({ configuration }) => configuration)])
    assert.ok(fs.existsSync(inside(file)), file);

  const editor = await startEditor(folder, {}, inside('dist/server/privet.js'));
  const found = await editor.open('a.action', '{+blok}\n/\n');
  assert.deepEqual([await editor.quit(), found[0].code], [0, 'unknown-action']);
});

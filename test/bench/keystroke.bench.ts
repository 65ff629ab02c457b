// From a keystroke to its diagnostics over real pipes, beside a whole `privet check` of the same file.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { runPrivet } from '../support/cli.ts';
import { corpusPath } from '../support/corpus.ts';
import { span, startEditor } from '../support/lsp-client.ts';
import { tempFolder } from '../support/temp-folder.ts';
import { atMost, median, type Row, report } from './report.ts';

const ROUNDS = 5;

async function timed(work: () => unknown) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

const rows: Row[] = [];
for (const [name, mistake] of Object.entries({ 'large.action': '*.typed.test\n', 'large.abp.txt': '/(/\n' })) {
  const text = fs.readFileSync(corpusPath(name), 'utf8');
  const cwd = tempFolder({ [name]: text });
  const editor = await startEditor(cwd);
  await editor.open(name, text);
  const [checks, keystrokes]: number[][] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    checks.push(await timed(() => runPrivet(['check', name], { cwd })));
    // Near the top is the worst place, since every later line moves.
    const line = 10 + round;
    const isMarked = (diagnostics) => diagnostics.some(({ range }) => range.start.line === line);
    const typed = { range: span(line, 0), text: mistake };
    const removed = { range: { ...span(line, 0), end: { line: line + 1, character: 0 } }, text: '' };
    for (const change of [typed, removed]) {
      keystrokes.push(
        await timed(async () => assert.equal(isMarked(await editor.change(name, change)), change === typed)),
      );
    }
  }
  await editor.quit();
  const [keystroke, check] = [median(keystrokes), median(checks)];
  rows.push({
    what: `${name}, ${text.split('\n').length.toLocaleString('en')} lines`,
    figure: `${(keystroke / check).toFixed(2)} (${keystroke.toFixed(0)} ms against ${check.toFixed(0)} ms; the first took ${keystrokes[0].toFixed(0)} ms)`,
    goal: atMost(keystroke / check, 0.2),
  });
}
report('A keystroke in the language server, as a share of a whole check', rows);

import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { blocking } from '../../../../compiler/tools/lint/rule.ts';
import { privetIn } from '../../../support/cli.ts';
import { savedForms } from '../../../support/saved-forms.ts';

const FAULTY = blocking('.ads\\.example\\.com');

test('a correct file gets no word but the summary', () => {
  const result = privetIn(blocking('.ads.example.com')).run('check', 'user.action', '--strict');
  assert.deepEqual(result, { status: 0, stdout: '', stderr: 'checked 1 file: no problems\n' });
});

test('an error fails, a warning only with --strict, and a note never', () => {
  const { run } = privetIn({ ...FAULTY, 'error.action': '{+blok{x}}\n/\n', 'note.action': '{-block}\n*.a.example\n' });
  const statuses = (...flags: string[]) =>
    ['error', 'user', 'note'].map((name) => run('check', `${name}.action`, ...flags).status);
  assert.deepEqual(statuses(), [1, 0, 0]);
  assert.deepEqual(statuses('--strict'), [1, 1, 0]);
});

test('the formats for programs go to standard output, and any other is wrong usage', () => {
  const { run } = privetIn(FAULTY);
  const [json, github, sarif, other] = ['json', 'github', 'sarif', 'xml'].map((format) =>
    run('check', 'user.action', '--format', format),
  );
  assert.equal(json.stderr + github.stderr + sarif.stderr, '');
  const [{ file, line, column, severity, code }] = JSON.parse(json.stdout);
  assert.deepEqual([file, line, column, severity, code], ['user.action', 2, 1, 'warning', 'escaped-host']);
  assert.match(github.stdout, /^::warning file=user\.action,line=2,col=1,endColumn=19,title=escaped-host::.+\n$/);
  assert.equal(JSON.parse(sarif.stdout).runs[0].results[0].ruleId, 'escaped-host');
  assert.equal(other.status, 2);
});

test('--fix mends what is plain, also what a fix uncovers, and says what it changed', () => {
  const { run, read } = privetIn(blocking('http://a.example/ad.js?id=  # why', '&slot=', '||b.example^'));
  assert.match(run('check', 'user.action').stderr, /3 warnings; --fix mends 2 of them\n$/);
  const { stderr } = run('check', 'user.action', '--fix');
  assert.equal(
    String(read('user.action')),
    blocking('a.example/ad.js\\?id=  # why', '&slot=', '.b.example')['user.action'],
  );
  assert.deepEqual(stderr.match(/^.*fixed:.*$/gm), [
    'user.action:2:1: fixed: "http://a.example/ad.js?id=" is now "a.example/ad.js?id=" [scheme-in-pattern]',
    'user.action:4:1: fixed: "||b.example^" is now ".b.example" [adblock-syntax]',
    'user.action:2:16: fixed: "?" is now "\\?" [unescaped-question-mark]',
  ]);
  assert.match(stderr, /checked 1 file: 1 warning\n$/);
});

test('--fix keeps the encoding, the line ends and every other byte', () => {
  const formsWith = (host: string) => savedForms(`# Größe\n{+block{Café.}}\n${host}\nb.example\n`);
  const files = Object.entries(formsWith('a\\.example')).map(([form, bytes]) => [`${form}.action`, bytes] as const);
  const { run, read } = privetIn(Object.fromEntries(files));
  run('check', '--fix', ...files.map(([name]) => name));
  for (const [form, bytes] of Object.entries(formsWith('a.example')))
    assert.deepEqual(read(`${form}.action`), bytes, form);
});

test('--fix replaces the file as a whole, behind its link and with its mode', () => {
  const { run, read, folder } = privetIn(FAULTY);
  const [file, link] = ['user.action', 'link.action'].map((name) => path.join(folder, name));
  fs.chmodSync(file, 0o640);
  fs.symlinkSync(file, link);
  const earlierReader = fs.openSync(file, 'r');
  run('check', 'link.action', '--fix');
  assert.equal(fs.readFileSync(earlierReader, 'utf8'), FAULTY['user.action']);
  fs.closeSync(earlierReader);
  assert.equal(String(read('user.action')), blocking('.ads.example.com')['user.action']);
  assert.equal(fs.statSync(file).mode & 0o777, 0o640);
  assert.ok(fs.lstatSync(link).isSymbolicLink());
  assert.deepEqual(fs.readdirSync(folder).sort(), ['link.action', 'user.action']);
});

test('--fix leaves a line alone whose code is switched off', () => {
  const files = blocking('a\\.example  # privet-disable-line escaped-host');
  const { run, read } = privetIn(files);
  run('check', 'user.action', '--fix');
  assert.equal(String(read('user.action')), files['user.action']);
});

test('100,000 faults give a summary that fits a screen, and --fix mends them all', () => {
  const hosts = Array.from({ length: 100_000 }, (_, index) => `.ads${index}\\.example`);
  const { run } = privetIn(blocking(hosts.join('\n')));
  const { stderr } = run('check', 'user.action');
  assert.ok(stderr.split('\n').length < 40);
  assert.match(stderr, /… and 99,995 more warnings \[escaped-host\] in user\.action\n/);
  assert.match(
    run('check', 'user.action', '--fix').stderr,
    /… and 99,980 more fixes.*\n\nchecked 1 file: no problems\n$/,
  );
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runPrivet } from '../../../support/cli.ts';
import { tempFolder } from '../../../support/temp-folder.ts';

const cwd = tempFolder({
  config: 'actionsfile user.action\nfilterfile user.filter\n',
  'user.action': '{+saved}\n/\n',
  'user.filter': 'FILTER: tidy d\ns/a/b/\n',
});
const piped = (input: string, line: string) => runPrivet(line.split(' '), { cwd, input });

test('compile, check, test and ast read "-", and tell its kind by its content', () => {
  const { status, stderr } = piped('{+blok{x}}\n/\n', 'check -');
  assert.equal(status, 1);
  assert.match(stderr, /^<stdin>:1:2: error: unknown action/);
  assert.match(piped('# Blocked URL = a.test\n{+block{x}}\na.test\n', 'test -').stdout, /1 passed/);
  assert.match(piped('||a.test^\n', 'compile - -o r.privet').stdout, /^r\.privet: 1 rule,/);
  assert.equal(JSON.parse(piped('FILTER: a b\n', 'ast - --json').stdout).kind, 'FilterFile');
  assert.match(piped('actionsfile user.action\n', 'check -').stderr, /^user\.action:1:2: error/);
});

test('--stdin-name puts the text in the place of a file that the config names', () => {
  const { status, stderr } = piped('{+filter{tidy}}\n/\n', 'check . - --stdin-name user.action');
  assert.deepEqual([status, stderr], [0, 'checked 3 files: no problems\n']);
});

test('what cannot be done with standard input is wrong usage', () => {
  for (const line of ['check - --fix', 'check - -', 'fmt - user.action']) assert.equal(piped('', line).status, 2, line);
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { privetIn, runPrivet } from '../../../support/cli.ts';
import { savedForms } from '../../../support/saved-forms.ts';

const UNFORMATTED = '{  -block }\n   a.example\n';
const FORMATTED = '{-block}\na.example\n';

test('--check names what would change and writes nothing; without it the files change, once', () => {
  const { run, read } = privetIn({ 'a.action': UNFORMATTED, 'b.action': FORMATTED });
  assert.deepEqual(run('fmt', '--check', 'a.action', 'b.action'), { status: 1, stdout: 'a.action\n', stderr: '' });
  assert.equal(String(read('a.action')), UNFORMATTED);
  assert.deepEqual(run('fmt', 'a.action', 'b.action'), { status: 0, stdout: 'a.action\n', stderr: '' });
  assert.equal(String(read('a.action')), FORMATTED);
  assert.deepEqual(run('fmt', '--check', 'a.action', 'b.action'), { status: 0, stdout: '', stderr: '' });
});

test('a file with errors, a missing one and a block list are left alone, and the others are formatted', () => {
  const files = { 'bad.action': `${UNFORMATTED}{+block{x}\n`, hosts: '0.0.0.0   a.example\n', 'a.action': UNFORMATTED };
  const { run, read } = privetIn(files);
  const { status, stdout, stderr } = run('fmt', 'absent.action', ...Object.keys(files));
  assert.deepEqual([status, stdout], [1, 'a.action\n']);
  assert.match(stderr, /cannot read absent\.action.*bad\.action:3:.*bad\.action has errors.*hosts is a block list/s);
  assert.deepEqual(Object.keys(files).map(read).map(String), [files['bad.action'], files.hosts, FORMATTED]);
});

test('a file keeps its encoding and line ends', () => {
  const { 'trailing blanks': _, 'no final newline': __, ...formatted } = savedForms(`# Größe\n${FORMATTED}`);
  const unformatted = savedForms(`# Größe\n${UNFORMATTED}`);
  const files = Object.fromEntries(Object.keys(formatted).map((form) => [`${form}.action`, unformatted[form]]));
  const { run, read } = privetIn(files);
  run('fmt', ...Object.keys(files));
  for (const [form, bytes] of Object.entries(formatted)) assert.deepEqual(read(`${form}.action`), bytes, form);
});

test('a folder stands for the rule files in it and below it', () => {
  const files = {
    'rules/config': 'actionsfile odd.txt\nblocklist hosts\n',
    'rules/odd.txt': UNFORMATTED,
    'rules/more/b.action': UNFORMATTED,
    'rules/hosts': '0.0.0.0   a.example\n',
    'rules/nginx.conf': 'server {\n    root /srv;\n}\n',
    'rules/.git/c.action': UNFORMATTED,
    'empty/notes.txt': UNFORMATTED,
  };
  const { run, read } = privetIn(files);
  assert.deepEqual(run('fmt', 'rules'), { status: 0, stdout: 'rules/more/b.action\nrules/odd.txt\n', stderr: '' });
  assert.equal(String(read('rules/odd.txt')), FORMATTED);
  assert.match(run('fmt', 'empty').stderr, /^privet: cannot format empty: the folder holds no actions/);
});

test('"-" formats standard input to standard output', () => {
  const piped = (input: string, ...flags: string[]) => runPrivet(['fmt', '-', ...flags], { input });
  assert.deepEqual(piped(UNFORMATTED), { status: 0, stdout: FORMATTED, stderr: '' });
  assert.deepEqual(piped(''), { status: 0, stdout: '', stderr: '' });
  assert.deepEqual(piped(UNFORMATTED, '--check'), { status: 1, stdout: '<stdin>\n', stderr: '' });
  assert.equal(piped('0.0.0.0   a.example\n').stdout, '0.0.0.0   a.example\n');
  const { status, stdout, stderr } = piped('a.example\n', '--stdin-name', 'x.action');
  assert.deepEqual([status, stdout], [1, '']);
  assert.match(stderr, /^x\.action:1:1: error/);
});

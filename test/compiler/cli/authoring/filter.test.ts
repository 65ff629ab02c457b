import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';
import { PRIVET, privetIn, runPrivet } from '../../../support/cli.ts';

const FILTERS = `FILTER: first d
s/cat/dog/g
FILTER: second d
s/dog/fox/g
FILTER: where d
s/HERE/$host$path/D
CLIENT-HEADER-FILTER: no-via d
s/^Via:.*//
SERVER-HEADER-TAGGER: type d
s/^Content-Type: //
EXTERNAL-FILTER: shell d
cat
`;
const { run, folder } = privetIn({ 'user.filter': FILTERS, 'page.html': 'one\na cat\nthree\n' });
const piped = (input: string, ...flags: string[]) =>
  runPrivet(['filter', 'user.filter', ...flags], { cwd: folder, input }).stdout;

test('filters run in the order given, on a file or on standard input', () => {
  assert.equal(run('filter', 'user.filter', '--name', 'first', 'second', 'page.html').stdout, 'one\na fox\nthree\n');
  assert.equal(piped('cat', '--name', 'second', '--name', 'first'), 'dog');
  assert.equal(piped('cat', '--name', 'first', 'second'), 'fox');
});

test('a bundle will do for the rules', () => {
  run('compile', 'user.filter', '-o', 'rules.privet');
  assert.equal(run('filter', 'rules.privet', '--name', 'first', 'page.html').stdout, 'one\na dog\nthree\n');
});

test('bytes that are not UTF-8 pass unchanged', () => {
  const options = { cwd: folder, input: Buffer.from('\xff\0cat\xe9', 'latin1') };
  const { stdout } = spawnSync(process.execPath, [PRIVET, 'filter', 'user.filter', '--name', 'first'], options);
  assert.equal(stdout.toString('latin1'), '\xff\0dog\xe9');
});

test('--url feeds dynamic jobs', () => {
  assert.equal(piped('HERE', '--name', 'where', '--url', 'http://a.example/b'), 'a.example/b');
});

test('a header filter gets each line by itself, and a tagger prints its tags', () => {
  assert.equal(piped('Via: x\r\nAccept: y\r\n', '--name', 'no-via'), 'Accept: y\r\n');
  assert.equal(piped('Date: x\nContent-Type: text/css\n', '--name', 'type'), 'text/css\n');
});

test('--diff shows what changed, or nothing', () => {
  assert.equal(
    run('filter', 'user.filter', '--name', 'first', 'page.html', '--diff').stdout,
    '--- page.html\n+++ page.html\t(filtered)\n@@ -1,3 +1,3 @@\n one\n-a cat\n+a dog\n three\n',
  );
  assert.equal(piped('bird', '--name', 'first', '--diff'), '');
});

test('what cannot be done is refused in one line', () => {
  const refusals: [flags: string[], status: number, message: RegExp][] = [
    [['--name', 'frist'], 1, /no filter "frist"; did you mean "first"\?/],
    [['--name', 'shell'], 1, /is an external filter/],
    [['--name', 'first', 'absent.html'], 1, /cannot read absent\.html/],
    [['--name', 'first', '--url', 'ftp://a'], 2, /--url needs an http or https URL/],
  ];
  for (const [flags, expected, message] of refusals) {
    const { status, stderr } = run('filter', 'user.filter', ...flags);
    assert.equal(status, expected);
    assert.match(stderr, message);
    assert.match(stderr, /^privet: .*\n$/);
  }
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { looksLikeConfig, parseConfigSource } from '../../../grammar/config/parse-config.ts';
import { SourceText } from '../../../grammar/source/source-text.ts';

const parse = (text: string) => parseConfigSource(new SourceText(text, 'config'));

test('a directive keeps the rest of its line, and comments are kept apart', () => {
  const text = '# top\nHostname  my  proxy # why\nhide-console\n';
  const { ast, diagnostics } = parse(text);
  assert.deepEqual(diagnostics, []);
  assert.deepEqual(ast.lines, [
    {
      kind: 'Directive',
      name: { kind: 'Word', text: 'Hostname', start: 6, end: 14 },
      argument: { kind: 'Word', text: 'my  proxy', start: 16, end: 25 },
      start: 6,
      end: 25,
    },
    { kind: 'Directive', name: { kind: 'Word', text: 'hide-console', start: 32, end: 44 }, start: 32, end: 44 },
  ]);
  assert.deepEqual(
    ast.comments.map((comment) => comment.text),
    [' top', ' why'],
  );
});

test('a forwarding line has a pattern node, also across a continuation', () => {
  const text = 'FORWARD-SOCKS5T .onion:80/a \\\n  127.0.0.1:9050 .\n';
  const [line] = parse(text).ast.lines;
  assert.ok(line.kind === 'ForwardDirective');
  assert.deepEqual(
    [line.pattern.host?.text, line.pattern.ports?.text, line.pattern.path?.text],
    ['.onion', '80', '/a'],
  );
  assert.equal(text.slice(line.socksServer?.start, line.socksServer?.end), '127.0.0.1:9050');
  assert.equal(line.parent.text, '.');
});

test('a keyword is a whole field, and may be an argument', () => {
  const { ast, diagnostics } = parse('forwarded-connect-retries 1\nforward forward forward\nhostname deny-access\n');
  assert.deepEqual(diagnostics, []);
  assert.deepEqual(
    ast.lines.map((line) => line.kind),
    ['Directive', 'ForwardDirective', 'Directive'],
  );
});

test('every bad line becomes a node, and is reported where it goes wrong', () => {
  const lines = ['forward /', 'forward / a b', 'forward-socks4 / a', 'deny-access', 'permit-access a b c'];
  const { ast, diagnostics } = parse([...lines, 'client-specific-tag t', 'toggle 1'].join('\n'));
  assert.deepEqual(
    ast.lines.map((line) => line.kind),
    [...Array(6).fill('BadLine'), 'Directive'],
  );
  assert.deepEqual(
    diagnostics.map(({ line, column, code, message }) => `${line}:${column} ${code} ${message}`),
    [
      '1:10 bad-forward forward has too few fields',
      '2:13 bad-forward forward has too many fields',
      '3:19 bad-forward forward-socks4 has too few fields',
      '4:12 bad-access-rule deny-access has too few fields',
      '5:19 bad-access-rule permit-access has too many fields',
      '6:22 bad-client-tag client-specific-tag has too few fields',
    ],
  );
});

test('a config is known by its content', () => {
  const configs = [
    'listen-address :8118',
    `${'# a long introduction\n'.repeat(4000)}actionsfile a.action\n`,
    "config privoxy 'privoxy'\n\toption confdir '/etc/privoxy'\n",
    'client-header-order Host \\\n A \\\n B \\\n C\n',
    'forward / .\rnonsense\r',
  ];
  const others = [
    '',
    '{+block{a b}}\nads.example\n',
    'FILTER: a b\ns/a/b/\n',
    '0.0.0.0 ads.example\n',
    'ads.example\nad-server\n',
    '[Adblock Plus 2.0]\n||ads.example^\n',
    '<html>\n<p>not found</p>\n',
    'these are some words\n',
  ];
  for (const text of configs) assert.equal(looksLikeConfig(new SourceText(text)), true, text.slice(-60));
  for (const text of others) assert.equal(looksLikeConfig(new SourceText(text)), false, text);
});

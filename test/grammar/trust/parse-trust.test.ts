import assert from 'node:assert/strict';
import { test } from 'node:test';
import { SourceText } from '../../../grammar/source/source-text.ts';
import { parseTrustSource } from '../../../grammar/trust/parse-trust.ts';

const parse = (text: string) => parseTrustSource(new SourceText(text, 'trust'));

test('the sign gives the effect, and only the first sign counts', () => {
  const { ast, diagnostics } = parse('~a.test # learnt\n+.b.test/docs\nc.test/~me\n+~d.test\n');
  assert.deepEqual(diagnostics, []);
  assert.deepEqual(
    ast.lines.map((line) => line.kind === 'TrustEntry' && `${line.effect} ${line.pattern.text}`),
    ['allow a.test', 'referrer .b.test/docs', 'deny c.test/~me', 'referrer ~d.test'],
  );
  assert.equal(ast.comments.length, 1);
});

test('a lone sign warns, a bad regex is an error, and reading goes on', () => {
  const { ast, diagnostics } = parse('~\n~a.test/(\n~b.test\n');
  assert.deepEqual(
    ast.lines.map((line) => line.kind),
    ['BadLine', 'BadLine', 'TrustEntry'],
  );
  assert.deepEqual(
    diagnostics.map(({ line, severity }) => `${line} ${severity}`),
    ['1 warning', '2 error'],
  );
});

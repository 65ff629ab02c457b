// Each refusal is tried with a small heap, so it must come before the work that it is there to prevent.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runPrivet } from '../../support/cli.ts';
import { tempFolder } from '../../support/temp-folder.ts';

const BLOCK = '{+block{No.}}\n';
const doubling = Array.from({ length: 60 }, (_, level) => `a${level + 1} = a${level} a${level}\n`).join('');

const CASES: Record<string, [name: string, text: () => string, cause: RegExp]> = {
  'a huge file': ['a.action', () => '#'.repeat(65 * 2 ** 20), /larger than 64 MB/],
  'a huge line': ['a.action', () => `${BLOCK}${'a'.repeat(3 * 2 ** 20)}`, /line 2 is longer/],
  'a huge line after many short ones': [
    'a.action',
    () => `${BLOCK}${'a\n'.repeat(1.5e6)}${'a'.repeat(3 * 2 ** 20)}\n`,
    /line 1500002 is longer/,
  ],
  'too many hosts': ['a.action', () => BLOCK + 'a\n'.repeat(6e6), /too much for one compile/],
  'too many paths': ['a.action', () => BLOCK + '/a.\n'.repeat(2e6), /too much for one compile/],
  'too many jobs': ['a.filter', () => `FILTER: f\n${'s@a.@@\n'.repeat(2e6)}`, /too much for one compile/],
  'a huge regex': ['a.action', () => `${BLOCK}/${'a.'.repeat(600_000)}`, /regex is longer than/],
  'deep nesting': ['a.action', () => `${BLOCK}/${'('.repeat(100_000)}`, /nest/],
};

function compileInSmallHeap(name: string, text: string) {
  const env = { ...process.env, NODE_OPTIONS: '--max-old-space-size=200' };
  return runPrivet(['compile', name, '-o', 'rules.privet'], { cwd: tempFolder({ [name]: text }), env });
}

for (const [what, [name, text, cause]] of Object.entries(CASES)) {
  test(`${what} is refused with its cause`, () => {
    const { status, stderr } = compileInSmallHeap(name, text());
    assert.equal(status, 1);
    assert.match(stderr, cause);
    assert.ok(stderr.includes(name) && stderr.length < 1000, stderr.slice(0, 1000));
  });
}

test('aliases that double sixty times stay small', () => {
  assert.equal(compileInSmallHeap('a.action', `{{alias}}\na0 = +block{No.}\n${doubling}{a60}\n/\n`).status, 0);
});

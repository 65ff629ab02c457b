import assert from 'node:assert/strict';
import { test } from 'node:test';
import { compileFilterText, runJobs } from '../../../support/regex.ts';
import { compileFiles } from '../../../support/rules.ts';

const { raw } = String;

const REFUSED: readonly [regex: string, construct: string][] = [
  [raw`a\X`, raw`\X`],
  [raw`(*UTF8)\C`, raw`\C under (*UTF8)`],
  ['(*CRLF)a$', 'the newline setting (*CRLF)'],
  ['(*UCP)[[:punct:]]', '[:punct:] under (*UCP)'],
  ['a(*THEN)b|c', '(*THEN)'],
  ['a(*:m)b(*SKIP:m)c', '(*SKIP) to a named mark'],
  ['(?>a(*PRUNE)b)', '(*PRUNE) inside a lookaround or an atomic group'],
  [raw`(?=a\K)`, raw`\K inside a lookaround or an atomic group`],
  ['a(*SKIP)(?R)?', raw`a verb or \K in a regex that recurses`],
  ['(*COMMIT)a', '(*COMMIT) before anything has matched'],
  ['a(?(R)b)', 'a condition on recursion'],
  ['(*NOTEMPTY)a?', 'the setting (*NOTEMPTY)'],
  [raw`(*UTF8)(?i)(.)\1`, 'a back-reference that ignores the case of UTF-8 text'],
  [raw`(?J)${'(?<n>a)'.repeat(101)}\k<n>`, 'a reference to more than 100 groups'],
  ['[$host]', 'a variable inside a class'],
  ['(?<=$host)', 'a variable inside a lookbehind'],
  ['(((ab){999}){999}){999}(*SKIP)', 'a regex this large'],
  [`(*UTF8)${raw`\p{L}`.repeat(200)}`, 'a regex with so many Unicode classes'],
];

for (const [regex, construct] of REFUSED) {
  test(`${construct} is refused by name`, () => {
    const { diagnostics, filters } = compileFilterText(`FILTER: f\ns/${regex}//D\ns/a/b/`);
    assert.deepEqual(
      diagnostics.map(({ code, line, message }) => [code, line, message]),
      [['unsupported-job', 2, `${construct} is not supported, so the job is dropped`]],
    );
    assert.equal(filters[0].jobs.length, 1);
  });
}

test('in a URL pattern such a construct is an error', async () => {
  const { bundle, diagnostics } = await compileFiles({ 'a.action': '{+block{No.}}\n/a\\X\n' });
  assert.equal(bundle, undefined);
  assert.match(diagnostics.find(({ severity }) => severity === 'error')?.message ?? '', /\\X is not supported/);
});

test("a regex at the limit of nesting, or beyond V8's own limits, still runs", async () => {
  assert.equal(await runJobs(`s/${'('.repeat(250)}a${')'.repeat(250)}/[$250]/`, 'a'), '[a]');
  assert.equal(await runJobs(`s/${'(a)'.repeat(3000)}(b)/$3001/`, `${'a'.repeat(3000)}b`), 'b');
  assert.equal(await runJobs(`s/^${'[ab]'.repeat(40_000)}/x/`, 'a'.repeat(40_001)), 'xa');
  assert.equal(await runJobs(`s/^${'ab'.repeat(40_000)}/x/`, 'ab'.repeat(40_001)), 'xab');
});

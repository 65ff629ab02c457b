import assert from 'node:assert/strict';
import { test } from 'node:test';
import { LEGACY_SYNTAX, PCRE2_CASES, UNSUPPORTED_SYNTAX } from '../../../support/pcre2-cases.ts';
import { answersOf, compileFilterText, runJobs } from '../../../support/regex.ts';
import { compileFiles } from '../../../support/rules.ts';

const diagnosticsOf = (regex: string) => compileFilterText(`FILTER: f\ns@${regex}@@`).diagnostics;

for (const [regex, subject, match] of PCRE2_CASES) {
  test(`${regex} means what it does in PCRE2, on every engine`, () => {
    const answers = answersOf(regex);
    assert.ok(answers.size > 0);
    for (const [engine, answer] of answers) {
      assert.deepEqual(answer(subject), engine.endsWith('test') ? match !== null : match, engine);
    }
  });
}

test('a job sees the groups of a negative condition', async () => {
  assert.equal(await runJobs('s/^(?(?!(k))no|key)/[$1]/', 'key'), '[k]');
});

test('syntax that Privet lacks is named, and not called invalid', () => {
  for (const [regex, construct] of UNSUPPORTED_SYNTAX) {
    assert.deepEqual(
      diagnosticsOf(regex).map(({ code, message }) => [code, message]),
      [['unsupported-job', `${construct} is not supported, so the line is dropped`]],
    );
  }
});

test('syntax that only PCRE 8 accepts still works, with a warning', async () => {
  for (const [regex, subject] of LEGACY_SYNTAX) {
    assert.deepEqual(
      diagnosticsOf(regex).map(({ code }) => code),
      ['legacy-regex'],
      regex,
    );
    assert.equal(await runJobs(`s@^${regex}$@whole@`, subject), 'whole');
  }
  const { bundle, diagnostics } = await compileFiles({ 'a.action': '{+redirect{s@\\y@z@}}\n/[\\w-.]+\n' });
  assert.ok(bundle);
  assert.deepEqual(
    diagnostics.filter(({ code }) => code === 'legacy-regex').map(({ line }) => line),
    [1, 2],
  );
});

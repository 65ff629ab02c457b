import assert from 'node:assert/strict';
import { test } from 'node:test';
import { JOB_CASES } from '../../../support/job-cases.ts';
import { compileFilterText, filterText, runJobs, VARIABLES } from '../../../support/regex.ts';

for (const [topic, cases] of Object.entries(JOB_CASES)) {
  test(`${topic}, on a body and on a line`, async () => {
    for (const [jobs, subject, result] of cases) {
      assert.equal(await runJobs(jobs, subject), result, jobs);
      const { library } = compileFilterText(`SERVER-HEADER-FILTER: f\n${jobs}`);
      assert.equal(library.filterLine('server-header-filter', 'f', subject, VARIABLES) ?? subject, result, jobs);
    }
  });
}

test("$` and $' are the text before and after the match", async () => {
  assert.equal(await runJobs("s/b/[$'$`]/", 'abc'), 'a[ca]c');
});

test('a match counts even if it changes nothing, and an empty body is not filtered', async () => {
  assert.equal(await filterText('FILTER: f\ns/a/a/', 'a'), 'a');
  assert.equal(await filterText('FILTER: f\ns/b/a/', 'a'), undefined);
  assert.equal(await filterText('FILTER: f\ns/^/a/', ''), undefined);
});

test('filters run in the order asked for, unknown ones are passed over, and the given body stays as it is', async () => {
  const { library } = compileFilterText('FILTER: one\ns/a/b/\nFILTER: two\ns/b/c/');
  const body = Buffer.from('a');
  const run = async (...names: string[]) => String(await library.filterBody('filter', names, body, VARIABLES));
  assert.deepEqual([await run('one', 'none', 'two'), await run('two', 'one'), String(body)], ['c', 'b', 'a']);
});

test('variables are text: never regex, replacement or delimiter', async () => {
  const variables = { ...VARIABLES, path: '/(a+$1\\x41$&$host' };
  assert.equal(await runJobs('s/(x)/$path/D', 'x', variables), variables.path);
  assert.equal(await runJobs('s/<$path>/found/D', `<${variables.path}>`, variables), 'found');
  assert.equal(await runJobs('s/$host/here/gD', 'a.test axtest'), 'here axtest');
});

test('a dynamic job builds no regex for a new request', async (t) => {
  const { library } = compileFilterText('FILTER: f\ns@//$host/@/@gD\ns/<title>/$0$host/');
  const run = async (host: string) =>
    String(await library.filterBody('filter', ['f'], Buffer.from('<title>: //b.test/'), { ...VARIABLES, host }));
  assert.equal(await run('a.test'), '<title>a.test: //b.test/');
  const built = t.mock.method(globalThis, 'RegExp');
  assert.equal(await run('b.test'), '<title>b.test: /');
  assert.equal(built.mock.callCount(), 0);
});

test('bodies that are filtered together, or one after another, keep their own bytes', async () => {
  const { library } = compileFilterText('FILTER: f\ns/^/1/\ns/^/2/\ns/^/3/');
  const bodies = [...'abcdefgh'].map((letter, at) => letter.repeat(at % 2 ? 30_000 : 10));
  const filter = (body: string) => library.filterBody('filter', ['f'], Buffer.from(body), VARIABLES);
  const results = [...(await Promise.all(bodies.map(filter))), ...(await Promise.all(bodies.map(filter)))];
  assert.ok(results.every((result, at) => String(result) === `321${bodies[at % bodies.length]}`));
});

test('a job that is shown only part of a body does not take the end of that part for the end of the body', async () => {
  // `$` also matches before a final line feed, so it looks two bytes beyond the match.
  for (const job of ['s/<qz>$/X/g', String.raw`s/<qz>\Z/X/g`]) {
    assert.equal(await runJobs(job, 'a <qz>\nb <qz>\n'), 'a <qz>\nb X\n', job);
  }
  assert.equal(await runJobs('s/<qz[^\\n]*$/X/g', 'a <qz>\nb <qz>\n'), 'a <qz>\nb X\n');
  assert.equal(await runJobs(String.raw`s/\b<qz>\b/X/g`, 'a<qz>b <qz>b a<qz> '), 'aXb <qz>b a<qz> ');
});

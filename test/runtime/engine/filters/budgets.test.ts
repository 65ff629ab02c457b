import assert from 'node:assert/strict';
import { once } from 'node:events';
import { test } from 'node:test';
import { createRe2 } from '../../../../runtime/engine/regex/re2.ts';
import type { SkippedFilter } from '../../../../runtime/message/request-record.ts';
import { compileFilterText, complaintsDuring, filterText, runJobs, VARIABLES } from '../../../support/regex.ts';

const TRAP = `${'x'.repeat(60)}!y`;
const RUNAWAYS = { V8: String.raw`s/(x+x+)+\1y//`, 'the interpreter': 's/(x+x+)+(?(1)y)//' };

for (const [engine, runaway] of Object.entries(RUNAWAYS)) {
  test(`a runaway on ${engine} is stopped off the event loop, and costs only the rest of its filter`, async () => {
    const file = `FILTER: a\ns/1/one/\nFILTER: b\ns/2/two/\n${runaway}\ns/3/three/\nFILTER: c\ns/4/four/`;
    let turns = 0;
    const timer = setInterval(() => turns++, 10);
    const complaints = await complaintsDuring(async () => {
      assert.equal(await filterText(file, `1 2 3 4 ${TRAP}`), `one two 3 four ${TRAP}`);
    }).finally(() => clearInterval(timer));
    assert.deepEqual(complaints, ['filter b gave up at job 2: out of time']);
    assert.ok(turns > 3);
  });

  test(`on a line, a runaway on ${engine} is skipped`, async () => {
    assert.deepEqual(await onLine(`s/1/one/\n${runaway}\ns/3/three/`, `1 3 ${TRAP}`), {
      line: `one three ${TRAP}`,
      complaints: ['server-header-filter f gave up: out of time'],
    });
  });
}

async function onLine(jobs: string, subject: string) {
  const { library } = compileFilterText(`SERVER-HEADER-FILTER: f\n${jobs}`);
  let line: string | undefined;
  const complaints = await complaintsDuring(() => {
    line = library.filterLine('server-header-filter', 'f', subject, VARIABLES);
  });
  return { line, complaints };
}

test('where re2 is installed, it finishes what V8 could not', async () => {
  const expected = createRe2('a', '') ? `${TRAP} found` : `${TRAP} xxy`;
  assert.equal(await runJobs('s/(x+x+)+y/found/', `${TRAP} xxy`), expected);
});

test('threads come and go, and each of them can use re2', async ({ mock }) => {
  mock.timers.enable({ apis: ['setTimeout'] });
  const expected = createRe2('a', '') ? `${TRAP} found` : `${TRAP} xxy`;
  for (let round = 0; round < 3; round++) {
    const started = once(process, 'worker');
    assert.equal(await runJobs('s/(x+x+)+y/found/', `${TRAP} xxy`), expected);
    const [thread] = await started;
    mock.timers.runAll();
    await once(thread, 'exit');
  }
});

test('a global job is stopped if each search is linear, but all together are not', async () => {
  const { complaints } = await onLine('s/(?:a+)+b|a/c/g', 'a'.repeat(500_000));
  assert.deepEqual(complaints, ['server-header-filter f gave up: out of time']);
});

test('a job cannot blow up a body or a line', async () => {
  const text = 'a'.repeat(20_000);
  const complaints = await complaintsDuring(async () => assert.ok((await runJobs("s/a/$'/g", text)) === text));
  assert.match(complaints.join(), /^filter f gave up at job 1: (the body grew too long|out of time)$/);
  assert.deepEqual(await onLine("s/a/$'/g", text), {
    line: undefined,
    complaints: ['server-header-filter f gave up: the line grew too long'],
  });
});

test('a (*UTF8) job gives up on a body that is not UTF-8', async () => {
  const complaints = await complaintsDuring(async () => assert.equal(await runJobs('s/(*UTF8)a/b/', 'a\xff'), 'a\xff'));
  assert.deepEqual(complaints, ['filter f gave up at job 1: the body is not UTF-8']);
});

const LINEAR_JOBS = [
  ['that the compiler has proved linear', 's/<(q)z>/<z$1>/g'],
  ['that is linear on this page', 's/<(q+)z>/<z$1>/g'],
  ['with a back-reference', String.raw`s/<(q+)\1?z>/<z$1>/g`],
  ['on the interpreter', 's/<(q)?(?(1)z|y+)>/<z$1>/g'],
];

for (const [kind, job] of LINEAR_JOBS) {
  test(`a job ${kind} finishes 3.6 MB of matches`, async () => {
    assert.ok((await runJobs(job, `\xe9${'<qz>'.repeat(900_000)}`)) === `\xe9${'<zq>'.repeat(900_000)}`);
  });
}

test('only jobs that take few steps for each byte count as linear', () => {
  const jobs = String.raw`s/<(q)z>//g s/^a.*b// s/\w{1,50}x//g s/<a[^>]*>//g s/(a|a){0,50}b// s/(x+x+)+y//`.split(' ');
  const [filter] = compileFilterText(`FILTER: f\n${jobs.join('\n')}`).filters;
  assert.deepEqual(
    filter.jobs.map(({ linear }) => linear ?? false),
    [true, true, true, false, false, false],
  );
});

test('the caller learns which filters were skipped, and why', async () => {
  const { library } = compileFilterText(
    "FILTER: a\ns/a/b/\nFILTER: caf\xc3\xa9\ns/b/c/\ns/(*UTF8)c/d/\nSERVER-HEADER-FILTER: h\ns/a/$'/g",
  );
  const skipped: SkippedFilter[] = [];
  await library.filterBody('filter', ['a', 'caf\xc3\xa9'], Buffer.from('a\xff', 'latin1'), VARIABLES, skipped);
  for (const line of ['a', 'a'.repeat(2000), 'a'.repeat(3000)])
    library.filterLine('server-header-filter', 'h', line, VARIABLES, skipped);
  assert.deepEqual(skipped, [
    { name: 'café', reason: 'job 2: the body is not UTF-8' },
    { name: 'h', reason: 'job 1: the line grew too long' },
  ]);
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { BodyJob } from '../../../../runtime/engine/filters/body-job.ts';
import { compileFilterText, runJobs, VARIABLES } from '../../../support/regex.ts';

const names = (count: number) => Array.from({ length: count }, (_, at) => `promo-${(at * 7919).toString(36)}-box`);
const FILLER = '<p class="plain">Some words.</p>\n'.repeat(3000);

test('a job with thousands of alternatives', async () => {
  const all = names(8000);
  const page = `${FILLER}<div id="${all[7777].toUpperCase()}">${FILLER}<div id="promo-none">`;
  const filtered = await runJobs(`s/<div id="(${all.join('|')})">/<!-- $1 -->/gi`, page);
  assert.ok(filtered === `${FILLER}<!-- ${all[7777].toUpperCase()} -->${FILLER}<div id="promo-none">`);
});

test('of thousands of jobs only those are run whose literals are there, or have been written', async (t) => {
  const all = names(4000);
  const jobs = all.map((name, at) => `s/<b id="${name}">/${at === 5 ? `<b id="${all[3000]}">` : `<!-- ${at} -->`}/g`);
  const applied = t.mock.method(BodyJob.prototype, 'apply');
  assert.ok((await runJobs(jobs.join('\n'), `${FILLER}<b id="${all[5]}">`)) === `${FILLER}<!-- 3000 -->`);
  assert.ok(applied.mock.callCount() <= 2);
});

test('of thousands of taggers only those are offered that a line may match, in their order', () => {
  const all = names(3000);
  const taggers = all.map((name) => `CLIENT-HEADER-TAGGER: ${name}\ns/^Referer:.*${name}.*/${name}/i\n`);
  const { library } = compileFilterText(`${taggers.join('')}CLIENT-HEADER-TAGGER: any\ns/.*/any/`);
  const enabled = ['any', ...all.slice(1).reverse()];
  const line = `Referer: http://${all[0]}/${all[7]}/${all[2999].toUpperCase()}`;
  assert.deepEqual(library.candidates('client-header-tagger', enabled, line), ['any', all[2999], all[7]]);
  assert.equal(library.filterLine('client-header-tagger', all[7], line, VARIABLES), all[7]);
});

test('more matches than are kept track of', async () => {
  const filtered = await runJobs('s/<qz>/<zq>/g\ns/<zq>/x/g', '<qz>'.repeat(210_000));
  assert.ok(filtered === 'x'.repeat(210_000));
});

test('a body too large for the event loop is filtered on a thread', async (t) => {
  const applied = t.mock.method(BodyJob.prototype, 'apply');
  const { library } = compileFilterText('FILTER: f\ns/end/$host/D');
  const filtered = await library.filterBody('filter', ['f'], Buffer.from(`${'x'.repeat(5_000_000)}end`), VARIABLES);
  assert.equal(applied.mock.callCount(), 0);
  assert.equal(String(filtered?.subarray(4_999_999)), 'xa.test');
});

test('a literal is found wherever it lies across two steps of a scan', async () => {
  const { library } = compileFilterText('FILTER: f\ns/<aaaa-qzjx-aaaa>/found/');
  for (let before = 0; before <= 17; before++) {
    const start = ' '.repeat(256 * 1024 - before);
    const filtered = await library.filterBody('filter', ['f'], Buffer.from(`${start}<aaaa-qzjx-aaaa>`), VARIABLES);
    assert.ok(String(filtered) === `${start}found`, `${before} bytes before the boundary`);
  }
});

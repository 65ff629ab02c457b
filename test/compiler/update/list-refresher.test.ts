import assert from 'node:assert/strict';
import { afterEach, type TestContext, test } from 'node:test';
import { loadProject } from '../../../compiler/load/load-project.ts';
import { ListRefresher } from '../../../compiler/update/list-refresher.ts';
import { updateLists } from '../../../compiler/update/update-lists.ts';
import { listOf, startListHost } from '../../support/list-host.ts';
import { closeAll, closeLater } from '../../support/servers.ts';
import { tempFolder } from '../../support/temp-folder.ts';

afterEach(closeAll);
for (const name of Object.keys(process.env)) if (/_proxy$/i.test(name)) delete process.env[name];

const HOUR_MS = 3_600_000;

/** A refresher of `/a` and `/b` whose clock the test moves. */
async function start(t: TestContext, content: Parameters<typeof startListHost>[0]) {
  let now = Date.now();
  t.mock.method(Date, 'now', () => now);
  const host = await startListHost(content);
  const inputs = [tempFolder({ config: `blocklist ${host.origin}/a\nblocklist ${host.origin}/b\n` })];
  const log: string[] = [];
  const note = (line: string) => log.push(line.replace(host.origin, ''));
  const lists = new ListRefresher({ inputs }, { notice: note, alert: note }, (request) => updateLists(request));
  closeLater(() => lists.stop());
  lists.follow((await loadProject(inputs, { lists: 'available' })).subscriptions);
  const arrived = await lists.fetchMissing();

  /** What the host answers once so many more hours have passed. */
  async function after(hours: number) {
    host.answers.length = 0;
    now += hours * HOUR_MS;
    await lists.refreshDue();
    return host.answers.toSorted();
  }
  return { host, lists, log, arrived, after };
}

test('a list is refreshed when its Expires has passed, or else daily', async (t) => {
  const { after, arrived } = await start(t, { '/a': listOf('! Expires: 6 hours', 'a'), '/b': listOf('b') });
  assert.equal(arrived, true);
  assert.deepEqual(await after(5), []);
  assert.deepEqual(await after(1), ['/a 304']);
  assert.deepEqual(await after(17), ['/a 304']);
  assert.deepEqual(await after(1), ['/b 304']);
});

test('"update now" checks a list that is not due, and the status has its age and size', async (t) => {
  const { host, lists, log, after } = await start(t, { '/a': listOf('a'), '/b': listOf('b') });
  await after(2);
  host.content['/b'] = listOf('b', 'c');
  await lists.updateNow(`${host.origin}/b`);
  assert.equal(log.at(-1), 'The list /b: updated, 2 rules (1 added, 0 removed)');
  const shown = (await lists.status()).map(({ checkedAt, bytes, rules }) => [
    (Date.now() - checkedAt) / HOUR_MS,
    bytes,
    rules,
  ]);
  assert.deepEqual(shown, [
    [2, listOf('a').length, 1],
    [0, listOf('b', 'c').length, 2],
  ]);
});

test('a list that fails is tried again ever later, or as Retry-After asks, and its error shows until it is back', async (t) => {
  const { host, lists, after, arrived } = await start(t, {
    '/b': (_, response) => response.writeHead(503, { 'retry-after': 7200 }).end(),
  });
  const waits = async () => (await lists.status()).map(({ dueAt }) => (dueAt - Date.now()) / 1000);
  assert.deepEqual([arrived, await waits()], [false, [5, 7200]]);
  host.content['/b'] = listOf('b');
  assert.deepEqual(await after(1), ['/a 404']);
  assert.deepEqual(await waits(), [10, 3600]);
  assert.deepEqual(await after(1), ['/a 404', '/b 200']);
  const shown = (await lists.status()).map(({ available, error }) => [available, error]);
  assert.deepEqual(shown, [
    [false, 'the host answered 404 Not Found'],
    [true, undefined],
  ]);
});

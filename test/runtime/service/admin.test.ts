import assert from 'node:assert/strict';
import path from 'node:path';
import { afterEach, test } from 'node:test';
import { eventually, get, markedBundle, replaceFile, startProxyProcess, WITH_ADMIN } from '../../support/device.ts';
import { closeAll, startHttpOrigin } from '../../support/servers.ts';
import { tempFolder } from '../../support/temp-folder.ts';

afterEach(closeAll);

test('the admin port reports health, status and metrics', async () => {
  const origin = await startHttpOrigin((_, response) => response.setHeader('content-type', 'text/html').end('a'));
  const rules = await markedBundle(7, {
    config: `forward / ${origin.authority}\nactionsfile f.action\nfilterfile f.filter`,
    files: { 'f.action': '{+filter{f}}\n/page\n{+block{Slow.}}\n/(a+)+\\1b', 'f.filter': 'FILTER: f\ns/a/b/' },
  });
  const proxy = await startProxyProcess([path.join(tempFolder({ rules }), 'rules'), ...WITH_ADMIN]);
  for (const url of [
    'http://a.test/',
    'http://a.example/page',
    `http://a.example/${'a'.repeat(60)}-b`,
    'http://p.p/',
  ]) {
    await get(proxy.port, url);
  }

  assert.deepEqual(await proxy.admin('/healthz?probe'), { status: 200, body: 'ok\n' });
  assert.equal((await proxy.admin('/')).status, 404);
  const { serial, revision, listening, workers } = await proxy.status();
  assert.deepEqual([serial, revision, listening, workers], [7, 'r7', [`127.0.0.1:${proxy.port}`], 1]);
  const expected = [
    'privet_requests_total{outcome="blocked"} 1',
    'privet_requests_total{outcome="forwarded"} 2',
    'privet_requests_total{outcome="local"} 1',
    'privet_request_duration_seconds_count 4',
    'privet_filter_duration_seconds_count 1',
    'privet_regex_budgets_spent_total 1',
    'privet_updates_total{result="failed"} 0',
    'privet_bundle_serial 7',
  ];
  await eventually(async () => {
    const lines = (await proxy.admin('/metrics')).body.split('\n');
    assert.deepEqual(
      expected.filter((line) => !lines.includes(line)),
      [],
    );
  });
  await proxy.logs(/A regex met its time budget/);
});

async function startWithLog(token: string, ...flags: string[]) {
  const file = path.join(tempFolder({ rules: await markedBundle(1) }), 'rules');
  const proxy = await startProxyProcess([file, ...WITH_ADMIN, ...flags], { env: { PRIVET_ADMIN_TOKEN: token } });
  const port = Number((await proxy.logs(/metrics are at http:\S+:(\d+)/))[1]);
  const requests = (given = token) => get(port, '/requests', { headers: { authorization: `Bearer ${given}` } });
  return { proxy, file, requests };
}

test('/requests gives the latest records of all workers, newest first, to those with the token', async () => {
  const { proxy, requests } = await startWithLog('secret', '--workers', '2', '--request-log', '4');
  const newest = async () => JSON.parse((await requests()).body);
  for (const url of ['1', '2', '3', '4', '5', '6'.repeat(5000)].map((name) => `http://a.test/${name}`)) {
    await get(proxy.port, url, { headers: { referer: 'http://shop.example/' } });
    await eventually(async () => assert.equal((await newest())[0]?.url.slice(0, 15), url.slice(0, 15)));
  }
  const [long, { client, method, url, page, outcome, rule }, ...older] = await newest();
  assert.equal(long.url.length, 2049);
  assert.deepEqual(
    [client, method, url, page, outcome, rule],
    [
      '127.0.0.1',
      'GET',
      'http://a.test/5',
      'http://shop.example/',
      'blocked',
      { file: 'marked.action', line: 2, pattern: '.test' },
    ],
  );
  assert.deepEqual(
    older.map((record: { url: string }) => record.url),
    ['http://a.test/4', 'http://a.test/3'],
  );
  assert.equal((await requests('secre')).status, 401);
  assert.equal((await proxy.admin('/requests')).status, 401);
  assert.equal((await proxy.admin('/?token=secret')).status, 404);
});

test('there is no log without a token, or with --request-log 0', async () => {
  assert.equal((await (await startWithLog('')).requests('')).status, 401);
  const { proxy, requests } = await startWithLog('secret', '--request-log', '0');
  await get(proxy.port, 'http://a.test/');
  assert.deepEqual(await requests(), { status: 200, body: '[]\n' });
});

test('the status page of every worker has the blocking statistics of all, and a failed reload while it lasts', async () => {
  const { proxy, file } = await startWithLog('', '--workers', '2');
  // Connections go to the workers in turn.
  const onBoth = (check: (page: string) => void) =>
    eventually(async () => {
      for (let turn = 0; turn < 2; turn++) check((await get(proxy.port, 'http://p.p/show-status')).body);
    });
  for (let count = 0; count < 5; count++) await get(proxy.port, 'http://a.test/');
  await onBoth((page) => assert.match(page, /5 out of \d+ requests have been blocked[\s\S]*mark-1-<.*?>5</));
  replaceFile(file, 'no bundle');
  await onBoth((page) => assert.match(page, /The last reload failed/));
  replaceFile(file, await markedBundle(2));
  await onBoth((page) => assert.doesNotMatch(page, /The last reload failed/));
});

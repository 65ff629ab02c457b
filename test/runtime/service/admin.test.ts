import assert from 'node:assert/strict';
import path from 'node:path';
import { afterEach, test } from 'node:test';
import { eventually, get, markedBundle, startProxyProcess, WITH_ADMIN } from '../../support/device.ts';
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

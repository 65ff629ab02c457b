import assert from 'node:assert/strict';
import type http from 'node:http';
import { afterEach, test } from 'node:test';
import { SILENT_LOG } from '../../../runtime/base/logger.ts';
import { download, type TimeLimits, UnreachableError } from '../../../runtime/service/sources/download.ts';
import { UrlSource } from '../../../runtime/service/sources/url-source.ts';
import { startBundleHost } from '../../support/device.ts';
import { closeAll } from '../../support/servers.ts';
import { tempFolder } from '../../support/temp-folder.ts';

afterEach(closeAll);

const NOON = 'Sun, 01 Mar 2026 12:00:00 GMT';
const LATER = 'Sun, 01 Mar 2026 12:00:05 GMT';

async function fetchFrom(handler: http.RequestListener, limits?: TimeLimits) {
  return download(new URL((await startBundleHost(handler)).url), {}, limits);
}

test('the next request is conditional on the ETag, or else the date, unless the file may still change unseen', async () => {
  const conditions = async (headers: http.OutgoingHttpHeaders) =>
    (await fetchFrom((_, response) => response.writeHead(200, { 'last-modified': NOON, ...headers }).end()))
      ?.conditions;
  const fromDate = `"${(Date.parse(NOON) / 1000).toString(16)}-4d2"`;
  assert.deepEqual(await conditions({ date: NOON, etag: '"hash"' }), { 'if-none-match': '"hash"' });
  assert.deepEqual(await conditions({ date: LATER, etag: fromDate }), { 'if-none-match': fromDate });
  assert.deepEqual(await conditions({ date: LATER }), { 'if-modified-since': NOON });
  assert.deepEqual(await conditions({ date: NOON, etag: fromDate }), {});
  assert.deepEqual(await conditions({ date: NOON }), {});
});

test('redirects are followed, but not for ever and not out of HTTP', async () => {
  const to =
    (location: string): http.RequestListener =>
    (request, response) =>
      request.url === '/moved' ? response.end('here') : response.writeHead(302, { location }).end();
  assert.equal(String((await fetchFrom(to('/moved')))?.bytes), 'here');
  await assert.rejects(fetchFrom(to('/again')), /redirects more than 5 times/);
  await assert.rejects(fetchFrom(to('file:///rules.privet')), /something other than an http URL/);
});

test('a host that is silent, drips or breaks off is given up', async () => {
  const drip: http.RequestListener = (_, response) => {
    const timer = setInterval(() => response.write('x'), 10);
    response.on('close', () => clearInterval(timer));
  };
  const cut: http.RequestListener = (_, response) =>
    response.writeHead(200, { 'content-length': 9 }).write('abc', () => response.socket?.end());
  const silent = fetchFrom(() => undefined, { silenceMs: 50, totalMs: 60_000 });
  await assert.rejects(silent, (error) => error instanceof UnreachableError && /silent/.test(error.message));
  await assert.rejects(fetchFrom(drip, { silenceMs: 60_000, totalMs: 200 }), /took over 0.2 s/);
  await assert.rejects(fetchFrom(cut), /the download was truncated/);
});

test('a host in trouble is asked less often, and one with a bad bundle is not', async () => {
  const host = await startBundleHost((_, response) => response.writeHead(503).end());
  const source = new UrlSource(new URL(host.url), {
    publicKeys: [],
    pollSeconds: 1,
    stateDir: tempFolder(),
    log: SILENT_LOG,
  });
  for (let poll = 0; poll < 3; poll++) await assert.rejects(source.next(), /503/);
  assert.ok(source.pause() > 5000);
  host.content = Buffer.from('not a bundle');
  await assert.rejects(source.next());
  assert.ok(source.pause() <= 1000);
});

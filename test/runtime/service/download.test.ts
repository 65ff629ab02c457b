import assert from 'node:assert/strict';
import type http from 'node:http';
import net from 'node:net';
import { afterEach, test } from 'node:test';
import zlib from 'node:zlib';
import { SILENT_LOG } from '../../../runtime/base/logger.ts';
import { type DownloadOptions, download, UnreachableError } from '../../../runtime/service/download/download.ts';
import { routeFromVariables } from '../../../runtime/service/download/proxy-variables.ts';
import { conditionalHeaders } from '../../../runtime/service/download/validator.ts';
import { UrlSource } from '../../../runtime/service/sources/url-source.ts';
import { startBundleHost } from '../../support/device.ts';
import { closeAll, startHttpOrigin } from '../../support/servers.ts';
import { tempFolder } from '../../support/temp-folder.ts';

afterEach(closeAll);

const NOON = 'Sun, 01 Mar 2026 12:00:00 GMT';
const LATER = 'Sun, 01 Mar 2026 12:00:05 GMT';

const fetchUrl = (url: string, options: Partial<DownloadOptions> = {}) =>
  download(new URL(url), { userAgent: 'test', maxBytes: 2 ** 20, routeTo: () => ({}), ...options });

async function fetchFrom(handler: http.RequestListener, timeLimits?: DownloadOptions['timeLimits']) {
  return fetchUrl((await startBundleHost(handler)).url, { timeLimits });
}

const sourceFor = (url: string) =>
  new UrlSource(new URL(url), { publicKeys: [], pollSeconds: 1, stateDir: tempFolder(), log: SILENT_LOG });

test('the next request is conditional on the ETag, or else the date, unless the file may still change unseen', async () => {
  const conditions = async (headers: http.OutgoingHttpHeaders) => {
    const { url } = await startBundleHost((_, response) =>
      response.writeHead(200, { 'last-modified': NOON, ...headers }).end(),
    );
    return conditionalHeaders(new URL(url), (await fetchUrl(url))?.validator) ?? {};
  };
  assert.deepEqual(await conditions({ etag: '"a-gzip"' }), { 'if-none-match': '"a-gzip", "a"' });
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
  const source = sourceFor(host.url);
  for (let poll = 0; poll < 3; poll++) await assert.rejects(source.next(), /503/);
  assert.ok(source.pause() > 5000);
  host.content = Buffer.from('not a bundle');
  await assert.rejects(source.next());
  assert.ok(source.pause() <= 1000);
});

test('Retry-After is kept to, in seconds or as a date, for an hour at most', async () => {
  for (const [retryAfter, least] of [
    ['120', 120],
    ['Sun, 01 Mar 2026 12:10:00 GMT', 600],
    ['99999999999', 3600],
    ['soon', 1],
  ] as const) {
    const host = await startBundleHost((_, response) =>
      response.writeHead(429, { date: NOON, 'retry-after': retryAfter }).end(),
    );
    const source = sourceFor(host.url);
    await assert.rejects(source.next(), /429/);
    const seconds = source.pause() / 1000;
    assert.ok(seconds >= least && seconds <= least * 1.1 + 1, `${retryAfter}: ${seconds}`);
  }
});

test('a validator goes only to the URL that gave it', async () => {
  let current = '/v1';
  const { url } = await startBundleHost((request, response) => {
    if (request.url === '/rules.privet') return response.writeHead(302, { location: current }).end();
    return response.writeHead(request.headers['if-none-match'] ? 304 : 200, { etag: '"same"' }).end(request.url);
  });
  const validator = (await fetchUrl(url))?.validator;
  assert.equal(await fetchUrl(url, { validator }), undefined);
  current = '/v2';
  assert.equal(String((await fetchUrl(url, { validator }))?.bytes), '/v2');
});

test("the origin's headers and password follow no redirect to another origin, nor come back with one", async () => {
  const seen: string[] = [];
  const redirecting = (next: () => Record<string, string>) =>
    startHttpOrigin(({ url = '', headers }, response) => {
      seen.push(`${url} ${headers['x-token']} ${headers.authorization}`);
      response.writeHead(url in next() ? 302 : 200, { location: next()[url] ?? '' }).end();
    });
  const own = await redirecting(() => ({ '/a': '/b', '/b': `http://${other.authority}/c` }));
  const other = await redirecting(() => ({ '/c': `http://${own.authority}/d` }));
  await fetchUrl(`http://me:p%40ss@${own.authority}/a`, { originHeaders: { 'x-token': 'secret' } });
  const sent = `secret Basic ${btoa('me:p@ss')}`;
  assert.deepEqual(seen, [`/a ${sent}`, `/b ${sent}`, '/c undefined undefined', '/d undefined undefined']);
});

test('Content-Encoding is undone, and data that is truncated, too large or unknown is refused', async () => {
  const encoded = (coding: string, body: Buffer) =>
    fetchFrom((_, response) => response.writeHead(200, { 'content-encoding': coding }).end(body));
  const bodies = [
    ['GZIP', zlib.gzipSync('rules')],
    ['br', zlib.brotliCompressSync('rules')],
    ['deflate', zlib.deflateSync('rules')],
    ['deflate', zlib.deflateRawSync('rules')],
    ['br, gzip', zlib.gzipSync(zlib.brotliCompressSync('rules'))],
    ['identity', Buffer.from('rules')],
  ] as const;
  for (const [coding, body] of bodies) assert.equal(String((await encoded(coding, body))?.bytes), 'rules', coding);
  await assert.rejects(encoded('gzip', zlib.gzipSync('rules').subarray(0, -4)), /gzip data is truncated/);
  await assert.rejects(encoded('gzip', zlib.gzipSync(Buffer.alloc(2 ** 21))), /larger than the limit of 1 MiB/);
  await assert.rejects(encoded('identity', Buffer.alloc(2 ** 21)), /larger than the limit of 1 MiB/);
  await assert.rejects(encoded('compress', Buffer.from('x')), /unsupported Content-Encoding "compress"/);
});

test('an address with a slow handshake is still waited for once the next has been tried', async (t) => {
  const { port } = await startHttpOrigin((_, response) => response.end('here'));
  // The first handshake is held back until the second address has refused.
  const { connect } = net.Socket.prototype;
  let resume: (() => void) | undefined;
  t.mock.method(net.Socket.prototype, 'connect', function (this: net.Socket, ...args) {
    if (resume !== undefined) return connect.apply(this.once('error', resume), args);
    resume = () => connect.apply(this, args);
    return this;
  });
  const lookup = (_host, _options, done) =>
    done(null, [
      { address: '127.0.0.1', family: 4 },
      { address: '127.0.0.2', family: 4 },
    ]);
  assert.equal(String((await fetchUrl(`http://two.test:${port}/`, { lookup }))?.bytes), 'here');
});

test('the proxy variables are read as curl reads them', () => {
  const route = (url: string, env: NodeJS.ProcessEnv) =>
    routeFromVariables(new URL(url), env, [{ host: '', port: 8118 }]);
  const parent = { host: 'p.test', port: 3128 };
  assert.deepEqual(route('https://a.test/', { HTTPS_PROXY: 'p.test:3128' }).parent, parent);
  assert.deepEqual(route('http://a.test/', { https_proxy: 'p.test:3128' }), {});
  assert.deepEqual(route('http://a.test/', { http_proxy: 'https://me:p%40@p.test:3128/' }), {
    parent: { ...parent, credentials: { user: 'me', password: 'p@' } },
    secureParent: true,
  });
  assert.deepEqual(route('http://a.test/', { all_proxy: 'socks5h://[::1]' }), {
    socks: { host: '::1', port: 1080, version: '5' },
  });
  assert.deepEqual(route('https://a.test/', { https_proxy: 'http://localhost:8118' }), {});
  assert.throws(
    () => route('https://a.test/', { https_proxy: 'ftp://me:secret@p.test' }),
    /^Error: https_proxy is no http, https or socks URL$/,
  );

  const isExempt = (host: string, no_proxy: string) =>
    !route(`https://${host}/`, { https_proxy: 'p.test', no_proxy }).parent;
  for (const entry of ['*', 'a.test', '.A.test', '*.a.test', 'b.test, x.a.test:443'])
    assert.ok(isExempt('x.a.test', entry), entry);
  for (const entry of ['', 'est', 'a.test:80', '10.0.0.0/8', 'x.a.test/99'])
    assert.ok(!isExempt('x.a.test', entry), entry);
  assert.deepEqual(
    [isExempt('10.1.2.3', '10.0.0.0/8'), isExempt('11.1.2.3', '10.0.0.0/8'), isExempt('[::1]', '::1')],
    [true, false, true],
  );
});

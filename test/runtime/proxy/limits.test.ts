// Each limit, from just within it and from just past it. What they keep memory to is in the benchmark "crowds".

import assert from 'node:assert/strict';
import { afterEach, describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { SILENT_LOG } from '../../../runtime/base/logger.ts';
import { MAX_BUFFERED_BYTES } from '../../../runtime/pipeline/bodies/body-buffer.ts';
import type { ProxyContext } from '../../../runtime/proxy/context.ts';
import { MAX_CHUNK_LINE_BYTES, MAX_HEAD_BYTES, MAX_HEADER_LINES } from '../../../runtime/transport/http1/limits.ts';
import { MAX_IDLE_PER_CLIENT, MAX_IDLE_SHARED } from '../../../runtime/transport/upstream/server-pool.ts';
import { eventually } from '../../support/device.ts';
import type { Peer } from '../../support/peer.ts';
import { fakeDns, head, ok, request, startProxy } from '../../support/proxy.ts';
import { FILTERED, scripted } from '../../support/scripted.ts';
import { closeAll, startScriptedServer } from '../../support/servers.ts';

afterEach(closeAll);

const CHUNKED = 'Transfer-Encoding: chunked';
const MIB = 1024 * 1024;
const lines = (count: number) => Array.from({ length: count }, (_, index) => `X-${index}: 1`);
const html = (...headers: string[]) => head('HTTP/1.1 200 OK', 'Content-Type: text/html', ...headers);

describe('a head', () => {
  const padded = (size: number, make: (line: string) => string) => make(`A: ${'x'.repeat(size - make('A: ').length)}`);
  const asking = (...headers: string[]) => request('GET', 'http://p.p/', ...headers);

  for (const [past, requestStatus, responseStatus] of [
    [0, 200, 200],
    [1, 431, 502],
  ]) {
    test(`of a request, ${past} past its size or its lines, gets a ${requestStatus}`, async () => {
      const proxy = await startProxy();
      for (const text of [padded(MAX_HEAD_BYTES + past, asking), asking(...lines(MAX_HEADER_LINES - 1 + past))]) {
        assert.equal((await (await proxy.connect()).send(text).readMessage()).status, requestStatus);
      }
    });

    test(`of a response, ${past} past its size or its lines, gives a ${responseStatus}`, async () => {
      const large = padded(MAX_HEAD_BYTES + past, (line) => ok('', line));
      for (const text of [large, ok('', ...lines(MAX_HEADER_LINES - 2 + past))]) {
        const { client, begin } = await scripted();
        (await begin()).send(text);
        assert.equal((await client.readMessage()).status, responseStatus);
      }
    });
  }

  test('must be sent within a minute, however long socket-timeout is', async ({ mock }) => {
    mock.timers.enable({ apis: ['setInterval'] });
    const proxy = await startProxy({ config: 'socket-timeout 3600' });
    const [inTime, late] = [await proxy.connect(), await proxy.connect()];
    // Once the first request is answered, the proxy has the start of the second.
    for (const client of [inTime, late]) await client.send(`${asking()}GET http://p.p/ HTTP/1.1\r\n`).readMessage();
    await proxy.get('http://p.p/');
    mock.timers.tick(59_000);
    assert.equal((await inTime.send('\r\n').readMessage()).status, 200);
    mock.timers.tick(2000);
    assert.equal((await late.readMessage()).status, 504);
  });
});

for (const [name, body] of [
  ['a chunk line', `1;${'x'.repeat(MAX_CHUNK_LINE_BYTES)}`],
  ['trailers', `0\r\n${lines(MAX_HEADER_LINES + 1).join('\r\n')}\r\n`],
]) {
  test(`${name} past the limit: refused from either side, without waiting for the end`, async () => {
    const upload = await scripted();
    await upload.begin('POST', CHUNKED);
    assert.equal((await upload.client.send(body).readMessage()).status, 400);
    const download = await scripted(FILTERED);
    (await download.begin()).send(html(CHUNKED) + body);
    assert.equal((await download.client.readMessage()).status, 502);
  });
}

describe('the memory for all buffered bodies', () => {
  const BODY_BYTES = MAX_BUFFERED_BYTES / 2 - MIB;
  const filler = Buffer.alloc(BODY_BYTES, '.');

  async function crowded() {
    const actions = `${FILTERED.actions}\n{+client-body-filter{g}}\n/upload`;
    const filters = `${FILTERED.filters}\nCLIENT-BODY-FILTER: g x\ns/cat/tiger/`;
    const config = `buffer-limit ${BODY_BYTES / 1024}`;
    const { origin, proxy, url } = await scripted({ actions, filters, config });
    const { budget } = proxy.server as unknown as ProxyContext;

    async function begin() {
      const client = (await proxy.connect()).send(request('GET', url(), 'Connection: close'));
      const server = await origin.next();
      await server.readHead();
      return { client, server };
    }
    /** A page that fills half of the memory, nearly, and does not end. */
    async function hog() {
      const { client, server } = await begin();
      const before = budget.used;
      server.send(html()).socket.write(filler);
      await eventually(() => assert.equal(budget.used, before + BODY_BYTES));
      return { client, server };
    }
    /** Asks for a page of 4 MiB until it comes as wanted, since the proxy may not have read all that was sent. */
    async function expectPage(wanted: 'filtered' | 'unfiltered', coding = 'identity') {
      const plain = Buffer.from('cat'.padEnd(4 * MIB, '.'));
      const sent = (coding === 'gzip' ? gzipSync(plain) : plain).toString('latin1');
      const expected = wanted === 'filtered' ? String(plain).replace('cat', 'tiger') : sent;
      for (let tries = 0; tries < 50; tries++) {
        const { client, server } = await begin();
        server.send(html(`Content-Encoding: ${coding}`, `Content-Length: ${sent.length}`) + sent);
        const response = await client.readMessage();
        if (response.body === expected) return response.head;
        await sleep(100);
      }
      assert.fail(`the page never came ${wanted}`);
    }
    return { proxy, url, hog, expectPage };
  }

  test('once it is full, pages pass unfiltered and uploads are refused, until a client leaves', async () => {
    const { proxy, url, hog, expectPage } = await crowded();
    const [first] = [await hog(), await hog()];
    await expectPage('unfiltered');
    assert.match(await expectPage('unfiltered', 'gzip'), /Content-Encoding: gzip/);
    const upload = request('POST', url('/upload'), `Content-Length: ${8 * MIB}`) + '.'.repeat(8 * MIB);
    assert.equal((await (await proxy.connect()).send(upload).readMessage()).status, 503);
    first.client.socket.resetAndDestroy();
    await expectPage('filtered');
    await expectPage('filtered', 'gzip');
  });

  test('a body that has outgrown buffer-limit gives its share back while it streams on', async () => {
    const { hog, expectPage } = await crowded();
    const [{ client, server }] = [await hog(), await hog()];
    let received = 0;
    client.socket.removeAllListeners('data').on('data', (bytes) => (received += bytes.length));
    server.send('.');
    while (received < BODY_BYTES) await sleep(20);
    server.send('.');
    await expectPage('filtered');
  });
});

for (const [sharing, most] of [
  [0, MAX_IDLE_PER_CLIENT],
  [1, MAX_IDLE_SHARED],
]) {
  test(`with connection-sharing ${sharing}, ${most} idle connections to servers are kept, the newest`, async () => {
    const origin = await startScriptedServer();
    const names = Array.from({ length: most + 1 }, (_, index) => `n${index}.test`);
    const { lookup } = fakeDns(Object.fromEntries(names.map((name) => [name, ['127.0.0.1']])));
    const client = await (await startProxy({ config: `connection-sharing ${sharing}` }, { lookup })).connect();
    const servers: Peer[] = [];
    for (const name of names) {
      client.send(request('GET', `http://${name}:${origin.port}/`));
      const server = await origin.next();
      await server.readHead();
      servers.push(server.send(ok('')));
      await client.readMessage();
    }
    await servers[0].readToEnd();
    client.send(request('GET', `http://${names[1]}:${origin.port}/again`));
    assert.match(await servers[1].readHead(), /again/);
  });
}

test('a client that pipelines is served one request at a time, in turn with the others', async () => {
  const served: string[] = [];
  const proxy = await startProxy({}, { log: { ...SILENT_LOG, cgi: (line) => served.push(line) } });
  const [greedy, modest] = [await proxy.connect(), await proxy.connect()];
  for (const client of [greedy, modest]) await client.send(request('HEAD', 'http://p.p/')).readHead();
  served.length = 0;
  greedy.send(request('HEAD', 'http://p.p/t').repeat(30));
  await modest.send(request('HEAD', 'http://p.p/robots.txt')).readHead();
  assert.ok(served.indexOf('Serving /robots.txt') < 10, served.join());
});

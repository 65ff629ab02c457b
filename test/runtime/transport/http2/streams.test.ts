import assert from 'node:assert/strict';
import { once } from 'node:events';
import { constants } from 'node:http2';
import { afterEach, describe } from 'node:test';
import { askHttp2, linesOf, PAIRINGS, startInspecting, startSite } from '../../../support/inspected.ts';
import { closeAll } from '../../../support/servers.ts';
import { call, callHttp2, chunkOf, closeOf, lengthOf, pump, startScriptedSite, test } from './calls.ts';

afterEach(closeAll);

const MEGABYTE = 2 ** 20;
/** More than all the sockets on the way can hold. */
const ENDLESS = 96 * MEGABYTE;

for (const { client, site: protocol, name } of PAIRINGS) {
  async function begin(question?: Parameters<typeof call>[3]) {
    const site = await startScriptedSite(protocol);
    const proxy = await startInspecting();
    const sent = await call(proxy, client, site.name, question);
    return { site, proxy, sent, ...(await site.next()) };
  }

  describe(name, () => {
    test('both directions stream at once, and each ends with its trailers', async () => {
      const { sent, request, response } = await begin();
      response.writeHead(200).write('ready');
      const { body } = await sent.response;
      assert.equal(await chunkOf(body), 'ready');
      for (const word of ['one', 'two']) {
        sent.upload.write(word);
        response.write((await chunkOf(request)).toUpperCase());
        assert.equal(await chunkOf(body), word.toUpperCase());
      }
      sent.end({ 'x-sum': '1' });
      await lengthOf(request);
      response.addTrailers({ 'grpc-status': '0' });
      response.end();
      await lengthOf(body);
      assert.deepEqual([linesOf(request.rawTrailers), sent.trailers()], [['x-sum: 1'], ['grpc-status: 0']]);
    });

    test('a 103 arrives while the final response is still to come', async () => {
      const { sent, response } = await begin({ method: 'GET' });
      response.writeEarlyHints({ link: '</a.css>; rel=preload' });
      assert.equal(await sent.interim, 103);
      response.end();
      assert.equal((await sent.response).status, 200);
    });

    test('a client that waits for 100 Continue gets it', async () => {
      const { sent, request } = await begin({ headers: { expect: '100-continue' } });
      assert.equal(await sent.interim, 100);
      sent.upload.write('body');
      assert.equal(await chunkOf(request), 'body');
    });

    test('large bodies pass whole in both directions at once', async () => {
      const { sent, request, response } = await begin();
      pump(sent.upload, 8 * MEGABYTE, sent.end);
      const uploaded = lengthOf(request);
      pump(response, 8 * MEGABYTE, () => uploaded.then(() => response.end()));
      assert.deepEqual([await lengthOf((await sent.response).body), await uploaded], [8 * MEGABYTE, 8 * MEGABYTE]);
    });

    test('responses without a body end with their head, and a HEAD keeps its length', async () => {
      const site = await startSite(protocol, ({ url }, response) =>
        response.writeHead(Number(url.slice(1)), url === '/200' ? { 'content-length': 7 } : {}).end(),
      );
      const { ask } = await startInspecting();
      for (const status of [200, 204, 205, 304, 404]) {
        const answer = await ask(client, site.name, { path: `/${status}`, method: status === 200 ? 'HEAD' : 'GET' });
        assert.deepEqual([answer.status, answer.body, answer.complete], [status, '', true]);
        assert.equal(answer.lines.includes('content-length: 7'), status === 200);
      }
    });

    for (const when of ['before the response', 'in the middle of the response']) {
      test(`a client that cancels ${when} cancels at the site`, async () => {
        const { sent, response } = await begin();
        const closed = closeOf(response);
        if (when !== 'before the response') {
          response.write('some');
          await chunkOf((await sent.response).body);
        }
        sent.cancel();
        await closed;
        if (protocol === 'h2') assert.equal(response.stream.rstCode, constants.NGHTTP2_CANCEL);
      });
    }

    test('a site that answers first still gets all of the upload', async () => {
      const { sent, request, response } = await begin();
      const uploaded = lengthOf(request);
      response.end('early');
      const { body } = await sent.response;
      assert.equal(await chunkOf(body), 'early');
      pump(sent.upload, 2 * MEGABYTE, sent.end);
      assert.equal(await uploaded, 2 * MEGABYTE);
    });

    test('a refusal in the middle of an upload arrives whole', async () => {
      const { sent, request, response } = await begin({ headers: { 'content-length': String(ENDLESS) } });
      pump(sent.upload, ENDLESS);
      await chunkOf(request);
      if (protocol === 'h2') response.stream.once('finish', () => setImmediate(() => response.stream.close()));
      else response.setHeader('connection', 'close');
      response.writeHead(413, { 'content-length': 9 }).end('too large');
      const { status, body } = await sent.response;
      assert.deepEqual([status, await lengthOf(body)], [413, 9]);
    });

    for (const direction of ['download', 'upload']) {
      test(`a stalled ${direction} holds back its source and nothing else`, async () => {
        const site = await startScriptedSite(protocol);
        const proxy = await startInspecting({ config: 'connection-sharing 1' });
        const session = await proxy.session(site.name);
        const open = async (method: string) =>
          client === 'h2' ? callHttp2(session, { method }) : call(proxy, client, site.name, { method });
        const stalled = await open('POST');
        const { request, response } = await site.next();
        const source = direction === 'upload' ? pump(stalled.upload, ENDLESS, stalled.end) : pump(response, ENDLESS);
        for (let unmoved = 0; unmoved < 10; ) {
          const before = source.sent;
          const neighbour = await open('GET');
          neighbour.upload.end();
          pump((await site.next()).response, MEGABYTE / 2);
          assert.equal(await lengthOf((await neighbour.response).body), MEGABYTE / 2);
          unmoved = source.sent === before ? unmoved + 1 : 0;
        }
        assert.ok(source.sent < (name === 'h2 to h2' ? MEGABYTE : ENDLESS), `${source.sent} bytes were taken`);
        if (protocol === 'h2') assert.equal(site.accepted, 1);
        const reader = direction === 'upload' ? request : (await stalled.response).body;
        const stalledAt = source.sent;
        while (source.sent === stalledAt) await chunkOf(reader);
        await site.close();
      });
    }
  });
}

describe('an HTTP/2 client', () => {
  test("gets the code of a site's reset, and its other streams go on", async () => {
    const site = await startScriptedSite('h2');
    const session = await (await startInspecting()).session(site.name);
    const neighbour = askHttp2(session);
    const other = await site.next();
    const sent = callHttp2(session);
    const { response } = await site.next();
    response.write('some');
    await chunkOf((await sent.response).body);
    response.stream.close(constants.NGHTTP2_ENHANCE_YOUR_CALM);
    await closeOf(sent.upload.resume());
    assert.equal(sent.upload.rstCode, constants.NGHTTP2_ENHANCE_YOUR_CALM);
    other.response.end('fine');
    assert.equal((await neighbour).body, 'fine');
  });

  test('is asked to stop an upload that was blocked, after the whole answer', async () => {
    const session = await (await startInspecting({ actions: '{+block{No.}}\n/ads' })).session('site.test:443');
    const sent = callHttp2(session, { path: '/ads' });
    const source = pump(sent.upload, ENDLESS);
    const closed = once(sent.upload, 'aborted');
    const { status, body } = await sent.response;
    assert.ok((await lengthOf(body)) > 0);
    await closed;
    assert.deepEqual([status, sent.upload.rstCode, source.sent < 4 * MEGABYTE], [403, 0, true]);
  });

  test('that never reads loses that stream after socket-timeout, and so does the site', async () => {
    const site = await startScriptedSite('h2');
    const session = await (await startInspecting({ config: 'socket-timeout 2' })).session(site.name);
    const sent = callHttp2(session, { method: 'GET' });
    const { response } = await site.next();
    pump(response, ENDLESS);
    await Promise.all([closeOf(response), closeOf(sent.upload)]);
    assert.notEqual(sent.upload.rstCode, 0);
  });
});

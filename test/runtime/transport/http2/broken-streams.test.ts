import assert from 'node:assert/strict';
import { constants } from 'node:http2';
import { afterEach, describe } from 'node:test';
import { askHttp2, type Protocol, startInspecting } from '../../../support/inspected.ts';
import { closeAll } from '../../../support/servers.ts';
import { call, chunkOf, closeOf, startScriptedSite, test } from './calls.ts';
import {
  data,
  END_STREAM,
  type FramePeer,
  frameClient,
  goaway,
  headers,
  requestLines,
  reset,
  response,
  startFrameSite,
  TYPE,
} from './frames.ts';

afterEach(closeAll);

const { NGHTTP2_CANCEL: CANCEL, NGHTTP2_REFUSED_STREAM: REFUSED, NGHTTP2_HTTP_1_1_REQUIRED: HTTP1 } = constants;
const PROTOCOLS: Protocol[] = ['http/1.1', 'h2'];

const lastStream = ({ role }: FramePeer) => (role === 'site' ? 1 : 0);
/** The ways in which a peer can break off its stream 1. */
const ABORTS: Record<string, (peer: FramePeer) => unknown> = {
  'a reset': (peer) => peer.send(reset(1, CANCEL)),
  'a reset that states no error': (peer) => peer.send(reset(1, 0)),
  'a GOAWAY with an error': (peer) => peer.send(goaway(lastStream(peer), constants.NGHTTP2_INTERNAL_ERROR)),
  'a GOAWAY and a close': (peer) => peer.send(goaway(lastStream(peer))).socket.end(),
  'a close': (peer) => peer.socket.end(),
  'a close without close_notify': (peer) => peer.ping().then(() => peer.socket.destroy()),
};
const LENGTHS = { 'with a length': ['content-length: 10'], 'without a length': [] };

describe('an aborted response never looks complete', () => {
  /** `begun` resolves once some of the body has arrived, and `complete` once the response is over. */
  async function download(client: Protocol, authority: string) {
    const proxy = await startInspecting();
    if (client === 'h2') {
      const peer = (await frameClient(proxy, authority)).send(headers(1, requestLines(authority), END_STREAM));
      return { begun: peer.first(TYPE.data, 1), complete: peer.ending(1).then((how) => !/^reset [1-9]/.test(how)) };
    }
    const sent = await call(proxy, client, authority, { method: 'GET' });
    const complete = sent.response.then(({ body }) => closeOf(body).then(() => body.readableEnded));
    return { begun: sent.response.then(({ body }) => chunkOf(body).then(() => body.resume())), complete };
  }

  for (const client of PROTOCOLS) {
    for (const [framing, lines] of Object.entries(LENGTHS)) {
      for (const [how, abort] of Object.entries(ABORTS)) {
        test(`h2 to a client of ${client}, ${framing}, after ${how}`, async () => {
          const site = await startFrameSite();
          const { begun, complete } = await download(client, site.name);
          const peer = await site.next();
          await peer.first(TYPE.headers, 1);
          peer.send(headers(1, [':status: 200', ...lines]), data(1, 'half'));
          await begun;
          abort(peer);
          assert.equal(await complete, false);
        });
      }
    }
  }

  for (const framing of [
    'Content-Length: 10\r\n\r\nhalf',
    'Transfer-Encoding: chunked\r\n\r\n4\r\nhalf\r\n',
    '\r\nhalf',
  ]) {
    test(`http/1.1 to a client of h2, with ${JSON.stringify(framing)}`, async () => {
      const site = await startScriptedSite('http/1.1');
      const { begun, complete } = await download('h2', site.name);
      const { socket } = (await site.next()).request;
      socket.write(`HTTP/1.1 200 OK\r\n${framing}`);
      await begun;
      socket.destroy();
      assert.equal(await complete, false);
    });
  }

  for (const [how, abort] of Object.entries(ABORTS)) {
    test(`a page that waits for a filter is a 502 after ${how}`, async () => {
      const site = await startFrameSite();
      const { ask } = await startInspecting({ actions: '{+filter{f}}\n/', filters: 'FILTER: f\ns/a/b/' });
      const answer = ask('h2', site.name);
      const peer = await site.next();
      await peer.first(TYPE.headers, 1);
      abort(peer.send(headers(1, [':status: 200', 'content-type: text/html']), data(1, 'half')));
      assert.equal((await answer).status, 502);
    });

    test(`but a whole one stays whole when ${how} follows at once`, async () => {
      const site = await startFrameSite();
      const proxy = await startInspecting();
      const client = (await frameClient(proxy, site.name)).send(headers(1, requestLines(site.name, 'POST')));
      const peer = await site.next();
      await peer.first(TYPE.headers, 1);
      peer.socket.cork();
      peer.send(response(1, 'whole'));
      abort(peer);
      peer.socket.uncork();
      assert.deepEqual([await client.ending(1), client.body(1)], ['complete', 'whole']);
    });
  }
});

describe('an aborted upload never looks complete', () => {
  /** `begun` resolves once some of the body has arrived, and `complete` once the request is over. */
  async function startReceiver(protocol: Protocol) {
    if (protocol === 'h2') {
      const site = await startFrameSite();
      const peer = site.next();
      const complete = peer.then(async (peer) => /^complete|^reset 0/.test(await peer.ending(1)));
      return { name: site.name, begun: peer.then((peer) => peer.first(TYPE.data, 1)), complete };
    }
    const site = await startScriptedSite(protocol);
    const next = site.next();
    const complete = next.then(({ request }) => closeOf(request).then(() => request.complete));
    return { name: site.name, begun: next.then(({ request }) => chunkOf(request)), complete };
  }

  for (const [framing, lines] of Object.entries(LENGTHS)) {
    for (const protocol of PROTOCOLS) {
      for (const [how, abort] of Object.entries(ABORTS)) {
        test(`h2 to a site of ${protocol}, ${framing}, after ${how}`, async () => {
          const { name, begun, complete } = await startReceiver(protocol);
          const client = await frameClient(await startInspecting(), name);
          client.send(headers(1, [...requestLines(name, 'POST'), ...lines]), data(1, 'half'));
          await begun;
          abort(client);
          assert.equal(await complete, false);
        });
      }
    }

    test(`http/1.1 to a site of h2, ${framing}`, async () => {
      const { name, begun, complete } = await startReceiver('h2');
      const question = { headers: Object.fromEntries(lines.map((line) => line.split(': '))) };
      const sent = await call(await startInspecting(), 'http/1.1', name, question);
      sent.upload.write('half');
      await begun;
      sent.cancel();
      assert.equal(await complete, false);
    });
  }

  for (const [what, text] of Object.entries({ shorter: '!', longer: 'and much more' })) {
    test(`nor does one that is ${what} than its length`, async () => {
      const { name, begun, complete } = await startReceiver('http/1.1');
      const client = await frameClient(await startInspecting(), name);
      client.send(headers(1, [...requestLines(name, 'POST'), 'content-length: 10']), data(1, 'half'));
      await begun;
      client.send(data(1, text, END_STREAM));
      assert.equal(await complete, false);
    });
  }
});

describe('a request that a site leaves unanswered', () => {
  /** The request is stream 3 on both sides, since one before it has opened the connections. */
  async function secondRequest(method: string) {
    const site = await startFrameSite();
    const client = await frameClient(await startInspecting(), site.name);
    client.send(headers(1, requestLines(site.name), END_STREAM));
    const peer = await site.next();
    await peer.first(TYPE.headers, 1);
    peer.send(response(1, 'first'));
    await client.ending(1);
    client.send(headers(3, requestLines(site.name, method)), data(3, 'order', END_STREAM));
    await peer.ending(3);
    return { site, client, peer };
  }

  const REFUSALS: typeof ABORTS = {
    REFUSED_STREAM: (peer) => peer.send(reset(3, REFUSED)),
    'a GOAWAY that leaves it out': (peer) => peer.send(goaway(1)),
  };
  const LOSSES: typeof ABORTS = {
    'a close': (peer) => peer.socket.destroy(),
    'a GOAWAY that covers it, and a close': (peer) => peer.send(goaway(3)).socket.end(),
    'a GOAWAY that covers it, with the code REFUSED_STREAM': (peer) => peer.send(goaway(3, REFUSED)),
    'a GOAWAY that covers it, with the code HTTP_1_1_REQUIRED': (peer) => peer.send(goaway(3, HTTP1)),
    'a reset': (peer) => peer.send(reset(3, constants.NGHTTP2_INTERNAL_ERROR)),
    'a reset that states no error': (peer) => peer.send(reset(3, 0)),
    'REFUSED_STREAM in the middle of its response': (peer) =>
      peer.send(headers(3, [':status: 200']), reset(3, REFUSED)),
  };

  for (const [how, leave] of Object.entries({ ...REFUSALS, ...LOSSES })) {
    test(`is not sent twice if it is a POST, and its client may repeat it only if it is safe: ${how}`, async () => {
      const { site, client, peer } = await secondRequest('POST');
      leave(peer);
      const ending = await client.ending(3);
      assert.equal([`reset ${REFUSED}`, `reset ${HTTP1}`].includes(ending), how in REFUSALS, ending);
      await peer.ping();
      assert.deepEqual([site.accepted, peer.frames.filter(({ type }) => type === TYPE.headers).length], [1, 2]);
    });
  }

  for (const [how, leave] of Object.entries({ ...REFUSALS, 'a close': LOSSES['a close'] })) {
    test(`is sent again, with its body, if it is a PUT: ${how}`, async () => {
      const { site, client, peer } = await secondRequest('PUT');
      leave(peer);
      const [again, stream] = how === 'REFUSED_STREAM' ? [peer, 5] : [await site.next(), 1];
      assert.deepEqual([await again.ending(stream), again.body(stream)], ['complete', 'order']);
      again.send(response(stream, 'done'));
      assert.deepEqual([await client.ending(3), client.body(3)], ['complete', 'done']);
    });
  }

  test('is tried three times at most', async () => {
    const site = await startScriptedSite('h2');
    let tries = 0;
    site.server.on('request', ({ stream }) => {
      tries++;
      stream.close(REFUSED);
    });
    const { complete } = await (await startInspecting()).ask('h2', site.name);
    assert.deepEqual([complete, tries], [false, 3]);
  });

  test('goes over HTTP/1.1 if the site requires that, as do later ones', async () => {
    const site = await startScriptedSite('both');
    const session = await (await startInspecting()).session(site.name);
    const answer = askHttp2(session);
    const { stream } = (await site.next()).request;
    stream.close(HTTP1);
    site.server.on('request', ({ httpVersion }, response) => response.end(httpVersion));
    assert.equal((await answer).body, '1.1');
    assert.equal((await askHttp2(session, { method: 'POST', body: 'order' })).body, '1.1');
  });
});

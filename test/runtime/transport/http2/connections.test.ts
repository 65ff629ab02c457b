import assert from 'node:assert/strict';
import { once } from 'node:events';
import { afterEach, describe } from 'node:test';
import { eventually } from '../../../support/device.ts';
import { askHttp2, PAIRINGS, startInspecting, startSite } from '../../../support/inspected.ts';
import { Peer } from '../../../support/peer.ts';
import { head } from '../../../support/proxy.ts';
import { closeAll, freePort } from '../../../support/servers.ts';
import { callHttp2, chunkOf, closeOf, lengthOf, pump, startScriptedSite, test } from './calls.ts';
import {
  END_STREAM,
  frame,
  frameClient,
  goaway,
  headers,
  requestLines,
  response,
  startFrameSite,
  TYPE,
} from './frames.ts';

afterEach(closeAll);

const times = <Value>(count: number, make: (index: number) => Promise<Value>) =>
  Promise.all(Array.from({ length: count }, (_, index) => make(index)));
const tellVersion = ({ httpVersion }, response) => response.end(httpVersion);

describe('one connection to a site', () => {
  test('carries all the streams of a client, and each gets its own answer', async () => {
    const site = await startScriptedSite('h2');
    const session = await (await startInspecting()).session(site.name);
    const answers = times(100, async (index) => (await askHttp2(session, { path: `/${index}` })).body);
    for (const { request, response } of (await times(100, site.next)).reverse()) response.end(request.url);
    assert.deepEqual(await answers, await times(100, async (index) => `/${index}`));
    assert.equal(site.accepted, 1);
  });

  for (const sharing of [0, 1]) {
    test(`serves ${sharing ? 'all clients' : 'one client'} with connection-sharing ${sharing}`, async () => {
      const site = await startSite('h2', tellVersion);
      const { ask } = await startInspecting({ config: `connection-sharing ${sharing}` });
      const answers = await times(4, async (index) => (await ask(index % 2 ? 'h2' : 'http/1.1', site.name)).body);
      assert.deepEqual([answers, site.accepted], [Array(4).fill('2.0'), sharing ? 1 : 4]);
    });
  }

  test("keeps to the site's limit on streams, and loses no POST to it", async () => {
    const site = await startSite('h2', (request, response) => request.pipe(response), {
      settings: { maxConcurrentStreams: 2 },
    });
    const session = await (await startInspecting()).session(site.name);
    const bodies = await times(
      30,
      async (index) => (await askHttp2(session, { method: 'POST', body: `${index}` })).body,
    );
    assert.deepEqual(bodies, await times(30, async (index) => `${index}`));
  });

  for (const method of ['GET', 'POST']) {
    test(`outlives a ${method} that is cancelled while it waits for that limit`, async () => {
      const site = await startScriptedSite('h2', { settings: { maxConcurrentStreams: 1 } });
      const session = await (await startInspecting()).session(site.name);
      const roundTrip = () => askHttp2(session, { headers: { ':authority': 'nowhere.test' } });
      const first = askHttp2(session);
      const held = await site.next();
      const waiting = callHttp2(session, { method, path: '/cancelled' });
      if (method === 'POST') waiting.upload.write('some');
      await roundTrip();
      waiting.cancel();
      await roundTrip();
      const last = askHttp2(session, { path: '/last' });
      held.response.end('first');
      const { request, response } = await site.next();
      response.end(request.url);
      assert.deepEqual([(await first).body, (await last).body, site.accepted], ['first', '/last', 1]);
    });
  }

  test('that other clients have filled does not hold back the next one', async () => {
    const site = await startScriptedSite('h2', { settings: { maxConcurrentStreams: 1 } });
    const { ask } = await startInspecting({ config: 'connection-sharing 1' });
    ask('h2', site.name);
    await site.next();
    const answer = ask('h2', site.name);
    (await site.next()).response.end('fine');
    assert.equal((await answer).body, 'fine');
  });

  test('outlives streams that are cancelled while their uploads are stalled', async () => {
    const site = await startScriptedSite('h2');
    const session = await (await startInspecting()).session(site.name);
    for (let round = 0; round < 3; round++) {
      const sent = callHttp2(session);
      const { request, response } = await site.next();
      await new Promise((resolve) => pump(sent.upload, 256 * 1024, resolve));
      const closed = closeOf(response);
      sent.upload.destroy(new Error('cancelled'));
      await closed;
      assert.notEqual(request.stream.rstCode, 0);
    }
    assert.equal(site.accepted, 1);
  });

  test('is dialled again if the request that began to dial it is cancelled', async () => {
    const site = await startSite('h2', tellVersion);
    const session = await (await startInspecting()).session(site.name);
    const [first, second] = [callHttp2(session, { method: 'GET' }), askHttp2(session)];
    setImmediate(first.cancel);
    assert.equal((await second).body, '2.0');
  });

  test('that cannot be made gives each stream an error page', async () => {
    const session = await (await startInspecting()).session(`site.test:${await freePort()}`);
    assert.deepEqual(await times(5, async () => (await askHttp2(session)).status), Array(5).fill(503));
  });

  test('is closed when its client leaves', async () => {
    const site = await startFrameSite();
    const session = await (await startInspecting()).session(site.name);
    callHttp2(session);
    const peer = await site.next();
    await peer.first(TYPE.headers, 1);
    session.destroy();
    await peer.closed;
    assert.notEqual(await peer.ending(1), 'complete');
  });

  test('that has died unnoticed is found out by a ping, and replaced', async ({ mock }) => {
    mock.timers.enable({ apis: ['setInterval'] });
    const site = await startFrameSite();
    const session = await (await startInspecting({ config: 'keep-alive-timeout 600' })).session(site.name);
    const sent = callHttp2(session);
    const dead = await site.next();
    await dead.first(TYPE.headers, 1);
    dead.socket.cork();
    const later = performance.now() + 60_000;
    mock.method(performance, 'now', () => later);
    sent.cancel();
    assert.ok(await dead.first(TYPE.ping, 0));
    mock.timers.tick(11_000);
    const answer = askHttp2(session);
    const fresh = await site.next();
    await fresh.first(TYPE.headers, 1);
    fresh.send(response(1, 'fine'));
    assert.equal((await answer).body, 'fine');
  });

  test("is not used for another :authority, which is judged by its own name's rules", async () => {
    const site = await startSite('h2', ({ authority }, response) => response.end(authority));
    const actions = '{+ignore-certificate-errors}\nother.test\n{+block{No.}}\nother.test/ads';
    const session = await (await startInspecting({ actions })).session(site.name);
    const other = { ':authority': `other.test:${site.port}` };
    assert.equal((await askHttp2(session, { path: '/ads' })).body, site.name);
    assert.equal((await askHttp2(session, { path: '/ads', headers: other })).status, 403);
    assert.equal((await askHttp2(session, { headers: other })).body, other[':authority']);
    assert.equal(site.accepted, 2);
  });

  test("passes on none of the site's pushes and ALTSVC frames", async () => {
    const site = await startFrameSite();
    const client = await frameClient(await startInspecting(), site.name);
    client.send(headers(1, requestLines(site.name), END_STREAM));
    const peer = await site.next();
    await peer.first(TYPE.headers, 1);
    peer.send(frame(TYPE.altSvc, 0, 1, '\0\0h3=":443"'), response(1, 'fine'));
    assert.equal(await client.ending(1), 'complete');
    assert.ok(client.frames.every(({ type }) => type !== TYPE.altSvc));
    const NO_PUSH = Buffer.of(0, 2, 0, 0, 0, 0);
    assert.ok(peer.frames[0].payload.includes(NO_PUSH));
  });
});

describe('GOAWAY', () => {
  test('from a site lets its streams finish, and later ones take a new connection', async () => {
    const site = await startScriptedSite('h2');
    const session = await (await startInspecting()).session(site.name);
    const early = callHttp2(session);
    const { request, response } = await site.next();
    request.stream.session?.goaway();
    response.write('half');
    const { body } = await early.response;
    await chunkOf(body);
    const late = askHttp2(session, { method: 'POST', body: 'order' });
    (await site.next()).response.end('late');
    assert.equal((await late).body, 'late');
    early.upload.write('more');
    assert.equal(await chunkOf(request), 'more');
    response.end('rest');
    assert.deepEqual([await lengthOf(body), site.accepted, session.closed], [4, 2, false]);
  });

  test('from a client lets its streams finish', async () => {
    const site = await startScriptedSite('h2');
    const session = await (await startInspecting()).session(site.name);
    const answer = askHttp2(session);
    const { response } = await site.next();
    session.close();
    pump(response, 2 ** 20);
    assert.equal((await answer).body.length, 2 ** 20);
  });

  test('from an idle client, which then leaves, frees its connection at once', async () => {
    const proxy = await startInspecting({ config: 'keep-alive-timeout 600' });
    const client = await frameClient(proxy, 'site.test:443');
    await client.ping();
    await client.send(goaway(0)).first(TYPE.goaway, 0);
    client.socket.end();
    await eventually(() => assert.equal(proxy.proxy.server.connections, 0));
  });

  test('is sent when the proxy stops, which lets streams finish too', async () => {
    const site = await startScriptedSite('h2');
    const { proxy, session } = await startInspecting();
    const [busy, idle] = [await session(site.name), await session(site.name)];
    await askHttp2(idle, { headers: { ':authority': 'nowhere.test' } });
    const answer = askHttp2(busy);
    const { response } = await site.next();
    const codes = Promise.all([busy, idle].map(async (each) => (await once(each, 'goaway'))[0]));
    const stopped = proxy.server.close(60);
    assert.deepEqual(await codes, [0, 0]);
    pump(response, 2 ** 20);
    assert.equal((await answer).body.length, 2 ** 20);
    await stopped;
  });
});

describe('the choice of protocol', () => {
  for (const { client, name } of PAIRINGS.filter(({ site }) => site === 'h2')) {
    test(`is HTTP/2 if a site has both, ${name}`, async () => {
      const site = await startSite('both', tellVersion);
      assert.equal((await (await startInspecting()).ask(client, site.name)).body, '2.0');
    });
  }

  test('is HTTP/1.1 on both sides with enable-http2 0', async () => {
    const site = await startSite('both', tellVersion);
    const { secure, ask } = await startInspecting({ config: 'enable-http2 0' });
    assert.equal((await secure(site.name, { ALPNProtocols: ['h2', 'http/1.1'] })).alpnProtocol, 'http/1.1');
    assert.equal((await ask('http/1.1', site.name)).body, '1.1');
  });

  test('is HTTP/1.1 for a login of the whole connection, and stays so', async () => {
    const site = await startSite('both', tellVersion);
    const session = await (await startInspecting()).session(site.name);
    const versions = [];
    for (const headers of [{}, { authorization: 'NTLM AAAA' }, {}])
      versions.push((await askHttp2(session, { headers })).body);
    assert.deepEqual([versions, site.accepted], [['2.0', '1.1', '1.1'], 2]);
  });

  test('is HTTP/1.1 for a WebSocket, while the same site is spoken to in HTTP/2', async () => {
    const site = await startSite('both', tellVersion, { settings: { enableConnectProtocol: true } });
    const upgrade = ['Connection: Upgrade', 'Upgrade: websocket'];
    site.server.on('upgrade', (_, socket) => {
      socket.write(head('HTTP/1.1 101 Switching Protocols', ...upgrade));
      socket.pipe(socket);
    });
    const proxy = await startInspecting({ config: 'connection-sharing 1' });
    const session = await proxy.session(site.name);
    assert.equal((await askHttp2(session)).body, '2.0');
    // So a browser opens its WebSockets on connections of their own.
    assert.equal(session.remoteSettings.enableConnectProtocol, false);
    const client = new Peer(await proxy.secure(site.name, { ALPNProtocols: ['http/1.1'] }));
    assert.match(await client.send(head('GET / HTTP/1.1', `Host: ${site.name}`, ...upgrade)).readHead(), / 101 /);
    assert.equal(await client.send('echo').read(4), 'echo');
    assert.deepEqual([(await askHttp2(session)).body, site.accepted], ['2.0', 2]);
  });
});

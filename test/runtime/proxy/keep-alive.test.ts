import assert from 'node:assert/strict';
import { afterEach, describe, test } from 'node:test';
import { MAX_REPLAYED_BYTES } from '../../../runtime/transport/upstream/replay.ts';
import { head, ok, request, startProxy } from '../../support/proxy.ts';
import { FILTERED, scripted } from '../../support/scripted.ts';
import { closeAll, startHttpOrigin, startRawServer } from '../../support/servers.ts';

afterEach(closeAll);

const BLOCKING = { actions: '{+block{No.}}\n/ad' };
const startPathEcho = () => startHttpOrigin((incoming, response) => response.end(incoming.url));

describe('towards clients', () => {
  test('pipelined requests are answered in order, local ones among them', async () => {
    const origin = await startPathEcho();
    const client = await (await startProxy(BLOCKING)).connect();
    const paths = Array.from({ length: 300 }, (_, index) => (index % 100 < 70 ? '/ad' : `/${index}`));
    client.send(paths.map((path) => request('GET', `http://${origin.authority}${path}`)).join(''));
    for (const path of paths) {
      const { status, body } = await client.readMessage();
      assert.equal(status === 403 ? '/ad' : body, path);
    }
    assert.equal(origin.accepted, 1);
  });

  test('without tolerate-pipelining only the first is, and it says so', async () => {
    const origin = await startPathEcho();
    const client = await (await startProxy({ config: 'tolerate-pipelining 0' })).connect();
    client.send(request('GET', `http://${origin.authority}/1`) + request('GET', `http://${origin.authority}/2`));
    assert.match(await client.readToEnd(), /^HTTP\/1.1 200.*Connection: close\r\n\r\n\/1$/s);
  });

  test('the body of a blocked request is never taken for a request', async () => {
    const origin = await startPathEcho();
    const proxy = await startProxy(BLOCKING);
    const hidden = request('GET', `http://${origin.authority}/hidden`);
    const blocked = request('POST', `http://${origin.authority}/ad`, `Content-Length: ${hidden.length}`) + hidden;
    for (const cut of [blocked.length, blocked.length - 1, blocked.length - hidden.length]) {
      const client = await proxy.connect();
      assert.equal((await client.send(blocked.slice(0, cut)).readMessage()).status, 403);
      client.send(blocked.slice(cut) + request('GET', `http://${origin.authority}/next`));
      assert.equal((await client.readMessage()).body, '/next');
    }
  });

  test('nor are its chunks', async () => {
    const { client, url } = await scripted(BLOCKING);
    const hidden = request('GET', url('/hidden'));
    client.send(
      `${request('POST', url('/ad'), 'Transfer-Encoding: chunked')}${hidden.length.toString(16)}\r\n${hidden}\r\n0\r\n\r\n`,
    );
    client.send(request('GET', 'http://p.p/'));
    assert.equal((await client.readMessage()).status, 403);
    assert.match((await client.readMessage()).body, /Privet/);
  });

  test('a blocked upload that is too large to read past still gets its answer', async () => {
    const { client, url } = await scripted(BLOCKING);
    client.send(request('POST', url('/ad'), 'Content-Length: 9000000') + 'x'.repeat(3e6));
    assert.match(await client.readToEnd(), /^HTTP\/1.1 403.*Connection: close/s);
  });

  test('a block keeps the connection of an HTTP/1.0 client that asks for that, but not that of a CONNECT', async () => {
    const { client, url } = await scripted({ actions: '{+block{No.}}\n/' });
    assert.match(
      await client.send(head(`HEAD ${url()} HTTP/1.0`, 'Connection: keep-alive')).readHead(),
      /Connection: keep-alive/,
    );
    assert.match(await client.send(request('CONNECT', 'a.test:443')).readToEnd(), /^HTTP\/1.1 403.*Connection: close/s);
  });

  test('an error page ends the connection', async () => {
    const { client } = await scripted();
    assert.match(
      await client.send(request('GET', 'http://nowhere.test/')).readToEnd(),
      /^HTTP\/1.1 404.*Connection: close/s,
    );
  });

  for (const [name, config, headers] of [
    ['Connection: close', '', ['Connection: close']],
    ['keep-alive-timeout 0', 'keep-alive-timeout 0', []],
    ['keep-alive-timeout running out', 'keep-alive-timeout 1', []],
  ] as const) {
    test(`both connections close after ${name}`, async () => {
      const { client, begin } = await scripted({ config });
      const server = (await begin('GET', ...headers)).send(ok('bye'));
      assert.match(await client.readToEnd(), /bye$/);
      assert.equal(await server.readToEnd(), '');
    });
  }
});

describe('towards servers', () => {
  async function connectionsFor(config: string, response: string, sameClient: boolean) {
    const origin = await startRawServer((socket) => socket.on('data', () => socket.write(response)));
    const proxy = await startProxy({ ...FILTERED, config });
    const first = await proxy.connect();
    for (const client of [first, sameClient ? first : await proxy.connect()]) {
      assert.equal((await client.send(request('GET', `http://${origin.authority}/`)).readMessage()).body, 'hi');
    }
    return origin.accepted;
  }

  test('a connection is reused by its client, and by others only under connection-sharing', async () => {
    assert.equal(await connectionsFor('', ok('hi'), true), 1);
    assert.equal(await connectionsFor('', ok('hi'), false), 2);
    assert.equal(await connectionsFor('connection-sharing 1', ok('hi'), false), 1);
  });

  for (const [name, personal] of Object.entries({
    'has logged in': (url: string) => request('GET', url, 'Authorization: NTLM TlRMTQ=='),
    'has carried a body': (url: string) => `${request('GET', url, 'Content-Length: 1')}x`,
  })) {
    test(`a connection that ${name} stays with its client, even under connection-sharing`, async () => {
      const origin = await startPathEcho();
      const proxy = await startProxy({ config: 'connection-sharing 1' });
      const [client, url] = [await proxy.connect(), `http://${origin.authority}/`];
      for (const text of [personal(url), request('GET', url)]) await client.send(text).readMessage();
      assert.equal(origin.accepted, 1);
      await proxy.get(url);
      assert.equal(origin.accepted, 2);
    });
  }

  test('nothing follows a response that is framed in two ways', async () => {
    const chunked = (...lines: string[]) => `${head(...lines, 'Transfer-Encoding: chunked')}2\r\nhi\r\n0\r\n\r\n`;
    assert.equal(await connectionsFor('', chunked('HTTP/1.1 200 OK'), true), 1);
    assert.equal(await connectionsFor('', chunked('HTTP/1.1 200 OK', 'Content-Length: 99'), true), 2);
    assert.equal(await connectionsFor('', chunked('HTTP/1.0 200 OK', 'Connection: keep-alive'), true), 2);
  });

  test("the server's own time-out counts, and else default-server-timeout", async () => {
    assert.equal(await connectionsFor('default-server-timeout 0', ok('hi'), true), 2);
    assert.equal(await connectionsFor('default-server-timeout 0', ok('hi', 'Keep-Alive: timeout=30'), true), 1);
    assert.equal(await connectionsFor('', ok('hi', 'Keep-Alive: timeout=0'), true), 2);
  });

  test('bytes beyond the end of a response reach nobody, and end the connection', async () => {
    assert.equal(await connectionsFor('', ok('hi') + ok('forged'), true), 2);
  });

  test('so do bytes from an idle server', async () => {
    const { client, begin } = await scripted();
    const first = (await begin()).send(ok('one'));
    await client.readMessage();
    await first.send(ok('forged')).readToEnd();
    (await begin()).send(ok('two'));
    assert.equal((await client.readMessage()).body, 'two');
  });

  test('a connection whose server answered before the upload ended gets all of it, and is not reused', async () => {
    const { client, begin } = await scripted();
    const first = (await begin('POST', 'Content-Length: 4')).send(ok('early'));
    assert.equal((await client.readMessage()).body, 'early');
    client.send('body');
    (await begin()).send(ok('next'));
    assert.equal((await client.readMessage()).body, 'next');
    assert.equal(await first.readToEnd(), 'body');
  });

  /** The server closes a reused connection just as the second request comes. */
  async function closeOnReuse(second: (url: string) => string, how: 'end' | 'resetAndDestroy', lastWords = '') {
    const scene = await scripted();
    const server = (await scene.begin()).send(ok('one'));
    await scene.client.readMessage();
    scene.client.send(second(scene.url()));
    await server.readMessage();
    server.send(lastWords).socket[how]();
    return scene;
  }

  for (const how of ['end', 'resetAndDestroy'] as const) {
    test(`a GET is repeated, once, if its reused connection was just closed (${how})`, async () => {
      const { client, origin } = await closeOnReuse((url) => request('GET', url, 'X: 2'), how);
      const fresh = await origin.next();
      assert.match(await fresh.readHead(), /X: 2/);
      fresh.end();
      assert.equal((await client.readMessage()).status, 502);
      assert.equal(origin.accepted, 2);
    });
  }

  const upload = (method: string, size: number) => (url: string) =>
    request(method, url, `Content-Length: ${size}`) + 'x'.repeat(size);

  test('so is a PUT, with its body', async () => {
    const { client, origin } = await closeOnReuse(upload('PUT', MAX_REPLAYED_BYTES), 'end');
    const fresh = await origin.next();
    assert.equal((await fresh.readMessage()).body.length, MAX_REPLAYED_BYTES);
    fresh.send(ok('stored'));
    assert.equal((await client.readMessage()).body, 'stored');
  });

  for (const [name, second] of Object.entries({
    'a POST': upload('POST', 0),
    'a PATCH': upload('PATCH', 1),
    'a PUT that is too large to keep': upload('PUT', MAX_REPLAYED_BYTES + 1),
  })) {
    test(`${name} is not repeated: its client is closed without an answer, and decides`, async () => {
      const { client, origin } = await closeOnReuse(second, 'end');
      assert.deepEqual([await client.readToEnd(), origin.accepted], ['', 1]);
    });
  }

  for (const [name, second, lastWords] of [
    ['a GET that was partly answered', (url: string) => request('GET', url), 'HTTP/1.1 2'],
    ['a GET that had an interim answer', (url: string) => request('GET', url), head('HTTP/1.1 103 Hints')],
  ] as const) {
    test(`${name} is not repeated`, async () => {
      const { client, origin } = await closeOnReuse(second, 'end', lastWords);
      assert.match(await client.readToEnd(), /HTTP\/1.1 502/);
      assert.equal(origin.accepted, 1);
    });
  }
});

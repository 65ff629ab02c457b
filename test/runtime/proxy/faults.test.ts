import assert from 'node:assert/strict';
import type { LookupFunction, Socket } from 'node:net';
import { afterEach, describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { MAX_HEAD_BYTES } from '../../../runtime/transport/http1/limits.ts';
import { fakeDns, head, ok, proxyRuleset, request, startProxy } from '../../support/proxy.ts';
import { FILTERED, scripted } from '../../support/scripted.ts';
import { closeAll, freePort, startRawServer } from '../../support/servers.ts';

afterEach(closeAll);

const SHORT_TIMEOUT = { config: 'socket-timeout 1' };
const html = (...headers: string[]) => head('HTTP/1.1 200 OK', 'Content-Type: text/html', ...headers);
const CHUNKED = 'Transfer-Encoding: chunked';
const FLOOD_BYTES = 256 * 1024 * 1024;

/** Writes for as long as the other side takes it, and says how much that was. */
async function flood(socket: Socket) {
  const block = Buffer.alloc(1024 * 1024, 'x');
  let written = 0;
  const taken = () => new Promise((resolve) => socket.write(block, (error) => resolve(!error)));
  while (written < FLOOD_BYTES && (await Promise.race([taken(), sleep(500, false)]))) written += block.length;
  return written;
}

describe('a server that', () => {
  test('has no name gets a 404, and one that is down a 503, each with the cause', async () => {
    const proxy = await startProxy();
    const unknown = await proxy.get('http://nowhere.test/');
    assert.equal(unknown.status, 404);
    assert.match(unknown.body, /Cannot look up nowhere.test/);
    const down = await proxy.get(`http://127.0.0.1:${await freePort()}/`);
    assert.equal(down.status, 503);
    assert.match(down.body, /connection refused/);
  });

  test('is named with bytes that Node would drop or respell is not looked up', async () => {
    const { lookup, asked } = fakeDns();
    const proxy = await startProxy({ actions: '{+block{No.}}\nads.test' }, { lookup });
    for (const host of ['a\xadds.test', '\xaads.test']) assert.equal((await proxy.get(`http://${host}/`)).status, 404);
    assert.deepEqual(asked, []);
  });

  test('is slow to be looked up is asked for once by all who wait, and afresh by the next', async () => {
    const answers: (() => void)[] = [];
    const lookup: LookupFunction = (_name, _options, callback) => answers.push(() => callback(new Error('silent'), []));
    const proxy = await startProxy({}, { lookup });
    for (const lookUps of [1, 2]) {
      const clients = [await proxy.connect(), await proxy.connect(), await proxy.connect()];
      for (const client of clients) client.send(request('GET', 'http://slow.test/'));
      assert.equal((await proxy.get('http://p.p/')).status, 200);
      assert.equal(answers.length, lookUps);
      answers[lookUps - 1]();
      for (const client of clients) assert.equal((await client.readMessage()).status, 404);
    }
  });

  for (const [name, text, reason] of [
    ['closes without a word', '', 'No data received'],
    ['speaks no HTTP', 'SSH-2.0-OpenSSH\r\n', 'response invalid'],
    ['cuts its head short', 'HTTP/1.1 200 OK\r\nA: 1\r\n', 'response invalid'],
    ['gives two lengths', `${html('Content-Length: 1', 'Content-Length: 2')}ab`, 'response invalid'],
    ['begins with a bad chunk', `${html(CHUNKED)}zz\r\n`, 'response invalid'],
    ['sends only interim responses', head('HTTP/1.1 102 Wait').repeat(100), 'response invalid'],
  ]) {
    test(`${name} gets a 502`, async () => {
      const { client, begin } = await scripted();
      (await begin()).end(text);
      assert.match(await client.readToEnd(), new RegExp(`HTTP/1.1 502 .*${reason}`));
    });
  }

  test('stalls before its head gets a 504, and is dropped', async () => {
    const { client, begin } = await scripted(SHORT_TIMEOUT);
    const server = await begin();
    assert.equal((await client.readMessage()).status, 504);
    assert.equal(await server.readToEnd(), '');
  });

  test('is slow but steady is waited for', async () => {
    const { client, begin } = await scripted({ config: 'socket-timeout 2' });
    const server = (await begin()).send(html('Content-Length: 12'));
    for (let count = 0; count < 12; count++) await sleep(250, server.send('x'));
    assert.equal((await client.readMessage()).body, 'x'.repeat(12));
  });

  test('never reads holds the upload back', async () => {
    const { client, begin } = await scripted();
    (await begin('PUT', `Content-Length: ${FLOOD_BYTES}`)).socket.pause();
    assert.ok((await flood(client.socket)) < FLOOD_BYTES / 4);
  });
});

describe('a cut-off response never looks complete', () => {
  const starts = {
    length: `${html('Content-Length: 9')}part`,
    chunked: `${html(CHUNKED)}4\r\npart\r\n`,
    unframed: `${html()}part`,
  };
  const endings = {
    closes: (socket: Socket) => socket.end(),
    resets: (socket: Socket) => socket.resetAndDestroy(),
    stalls: () => {},
  };

  for (const [framing, start] of Object.entries(starts)) {
    for (const [ending, breakOff] of Object.entries(endings)) {
      if (framing === 'unframed' && ending === 'closes') continue;

      test(`streamed, ${framing}, the server ${ending}`, async () => {
        const { client, begin } = await scripted(SHORT_TIMEOUT);
        const server = (await begin()).send(start);
        await client.readThrough('part');
        breakOff(server.socket);
        assert.equal((await client.readToEnd()).trim(), '');
        assert.equal(client.ending, framing === 'unframed' ? 'reset' : 'closed');
      });

      test(`filtered, ${framing}, the server ${ending}`, async () => {
        const { client, begin } = await scripted({ ...FILTERED, ...SHORT_TIMEOUT });
        const server = (await begin()).send(start);
        await sleep(50);
        breakOff(server.socket);
        assert.equal((await client.readMessage()).status, ending === 'stalls' ? 504 : 502);
      });
    }
  }

  test('a bad chunk in the middle is not passed on, and no last chunk is made up', async () => {
    const { client, begin } = await scripted();
    const server = (await begin()).send(starts.chunked);
    await client.readThrough('part\r\n');
    server.send('oops\r\n0\r\n\r\n');
    assert.equal(await client.readToEnd(), '');
  });

  test('an HTTP/1.0 client, which cannot see chunks, gets a reset', async () => {
    const { client, origin, url } = await scripted();
    client.send(head(`GET ${url()} HTTP/1.0`));
    const server = (await origin.next()).send(starts.chunked);
    await client.readThrough('part');
    await server.end().readToEnd();
    await client.readToEnd();
    assert.equal(client.ending, 'reset');
  });
});

describe('a client that', () => {
  for (const [name, text, status] of [
    ['gives conflicting lengths', `${head('POST URL HTTP/1.1', 'Content-Length: 5', CHUNKED)}0\r\n\r\n`, 400],
    ['sends a bad chunk', `${head('POST URL HTTP/1.1', CHUNKED)}1\r\nxy\r\n0\r\n\r\n`, 400],
    ['sends too large a head', head('GET URL HTTP/1.1', `A: ${'x'.repeat(MAX_HEAD_BYTES)}`), 431],
    ['speaks TLS', '\x16\x03\x01\x02\x00\x01\n', 400],
  ] as const) {
    test(`${name} gets a ${status}, and neither that request nor the next is sent on`, async () => {
      const { client, url, begin } = await scripted();
      const server = (await begin()).send(ok(''));
      await client.readMessage();
      client.send(text.replace('URL', url()) + request('GET', url()));
      assert.equal((await client.readMessage()).status, status);
      assert.equal(await client.readToEnd(), '');
      assert.equal(await server.readToEnd(), '');
    });
  }

  test('sends its request a byte at a time is served', async () => {
    const { client, origin, url } = await scripted();
    for (const byte of `${request('POST', url(), CHUNKED)}2\r\nhi\r\n0\r\n\r\n`) await sleep(1, client.send(byte));
    assert.match(
      await (await origin.next()).readThrough('0\r\n\r\n'),
      /^POST \/ .*\r\n\r\n(2\r\nhi|1\r\nh\r\n1\r\ni)\r\n0/s,
    );
  });

  test('never finishes its head gets a 504, however steadily it sends', async () => {
    const { client, url } = await scripted(SHORT_TIMEOUT);
    client.send(`GET ${url()} HTTP/1.1\r\nA: `);
    const drip = setInterval(() => client.send('x'), 100);
    const { status } = await client.readMessage().finally(() => clearInterval(drip));
    assert.equal(status, 504);
  });

  test('stalls in its body gets a 504, and the server sees no end of it', async () => {
    const { client, begin } = await scripted(SHORT_TIMEOUT);
    const server = await begin('POST', CHUNKED);
    assert.match((await client.send('1\r\nx\r\n').readMessage()).body, /request did not arrive/);
    assert.equal(await server.readToEnd(), '1\r\nx\r\n');
  });

  test('leaves in the middle of its body takes the server connection with it', async () => {
    const { client, begin } = await scripted();
    const server = await begin('POST', 'Content-Length: 9');
    assert.equal((await client.end('part').readMessage()).status, 400);
    assert.match(await server.readToEnd(), /^(part)?$/);
  });

  for (const how of ['destroy', 'resetAndDestroy'] as const) {
    test(`leaves in the middle of the response does so too (${how})`, async () => {
      const { client, begin } = await scripted();
      const server = (await begin()).send(`${html(CHUNKED)}1\r\nx\r\n`);
      await client.readHead();
      client.socket[how]();
      assert.equal(await server.readToEnd(), '');
    });
  }

  test('half-closes gets all its answers', async () => {
    const origin = await startRawServer((socket) =>
      socket.on('data', () => setTimeout(() => socket.write(ok('late')), 50)),
    );
    const client = await (await startProxy()).connect();
    client.end(request('GET', `http://${origin.authority}/`).repeat(2));
    assert.equal((await client.readToEnd()).match(/late/g)?.length, 2);
  });

  test('never reads holds the download back, and is dropped in the end', async () => {
    const { client, proxy, begin } = await scripted({ config: 'socket-timeout 2' });
    const server = (await begin()).send(html(`Content-Length: ${FLOOD_BYTES}`));
    client.socket.pause();
    assert.ok((await flood(server.socket)) < FLOOD_BYTES / 4);
    assert.equal((await proxy.get('http://p.p/')).status, 200);
    await server.readToEnd();
    assert.ok(server.ending);
  });

  test('pipelines without reading is held back itself', async () => {
    const { client, proxy } = await scripted();
    client.socket.pause();
    client.send(request('GET', 'http://p.p/').repeat(20_000));
    assert.ok((await flood(client.socket)) < FLOOD_BYTES / 4);
    assert.equal((await proxy.get('http://p.p/')).status, 200);
  });
});

test('a fault of our own costs one request a 500', async () => {
  const proxy = await startProxy();
  const sound = await proxyRuleset({});
  const decide = () => assert.fail('a bug');
  proxy.server.swap(new Proxy(sound, { get: (target, key) => (key === 'decide' ? decide : Reflect.get(target, key)) }));
  assert.equal((await proxy.get('http://a.test/')).status, 500);
  proxy.server.swap(sound);
  assert.equal((await proxy.get('http://p.p/')).status, 200);
});

import assert from 'node:assert/strict';
import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import http from 'node:http';
import { afterEach, describe, test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { METHODS } from '../../../runtime/message/start-line.ts';
import { fakeDns, head, ok, request, startProxy } from '../../support/proxy.ts';
import { FILTERED, scripted } from '../../support/scripted.ts';
import { closeAll, startHttpOrigin, startScriptedServer } from '../../support/servers.ts';
import { tempFolder } from '../../support/temp-folder.ts';

afterEach(closeAll);

const CHUNKED = 'Transfer-Encoding: chunked';
const chunkedOk = (type: string) => head('HTTP/1.1 200 OK', `Content-Type: ${type}`, CHUNKED);

describe('messages', () => {
  test('header order, case and repeats survive both ways, and the server gets the path', async () => {
    const { client, origin, url } = await scripted();
    client.send(head(`GET ${url('/a/../%41?b')} HTTP/1.1`, 'x-b: 1', 'HOST: other', 'X-A: \xe9', 'x-b: 2'));
    const server = await origin.next();
    assert.equal(
      await server.readHead(),
      head('GET /a/../%41?b HTTP/1.1', 'x-b: 1', 'HOST: other', 'X-A: \xe9', 'x-b: 2'),
    );
    const lines = ['HTTP/1.1 200 Fine', 'b: 1', 'content-length: 2', 'A: 1', 'b: 1'];
    server.send(`${head(...lines)}hi`);
    assert.deepEqual(await client.readMessage(), {
      status: 200,
      head: head(...lines, 'Proxy-Connection: keep-alive'),
      body: 'hi',
    });
  });

  test('every method is passed on as it was written', async () => {
    const { client, url, begin } = await scripted();
    const server = await begin();
    for (const method of [...METHODS].filter((name) => name !== 'CONNECT').map((name) => name.toLowerCase())) {
      server.send(ok(''));
      await client.readMessage();
      client.send(request(method, url()));
      assert.equal(await server.readThrough('\r\n'), `${method} / HTTP/1.1\r\n`);
      await server.readHead();
    }
  });

  test('an unknown method gets a 400, and no server hears of it', async () => {
    const { client, origin, url } = await scripted();
    assert.match(await client.send(request('BREW', url())).readToEnd(), /^HTTP\/1.1 400 Invalid header/);
    assert.equal(origin.accepted, 0);
  });

  test('HEAD, 204 and 304 end with their head and keep their length', async () => {
    const { client, url, begin } = await scripted(FILTERED);
    const server = await begin('HEAD');
    for (const status of [200, 204, 304]) {
      server.send(head(`HTTP/1.1 ${status} X`, 'Content-Type: text/html', 'Content-Length: 5'));
      assert.match(await client.readHead(), /Content-Length: 5\r\n/);
      client.send(request('GET', url()));
      await server.readHead();
    }
    server.send(ok('end'));
    assert.match(await client.readThrough('end'), /^HTTP\/1.1 200 OK/);
  });

  test('chunks stream as they come, both ways, with their trailers', async () => {
    const { client, begin } = await scripted();
    const server = await begin('POST', CHUNKED);
    client.send('2\r\nab\r\n');
    assert.equal(await server.read(7), '2\r\nab\r\n');
    server.send(`${chunkedOk('text/plain')}1\r\nx\r\n`);
    assert.match(await client.readThrough('x\r\n'), /chunked\r\n.*\r\n1\r\nx\r\n$/s);
    client.send('0\r\nSum: 1\r\n\r\n');
    assert.equal(await server.readHead(), '0\r\nSum: 1\r\n\r\n');
    server.send('0\r\nSum: 2\r\n\r\n');
    assert.equal(await client.readHead(), '0\r\nSum: 2\r\n\r\n');
  });

  test('an HTTP/1.0 client gets no chunks and no interim response', async () => {
    const { client, origin, url } = await scripted();
    client.send(head(`GET ${url()} HTTP/1.0`, 'Connection: keep-alive'));
    (await origin.next()).send(`${head('HTTP/1.1 103 Early Hints')}${chunkedOk('text/plain')}1\r\nx\r\n0\r\n\r\n`);
    assert.equal(
      await client.readToEnd(),
      `${head('HTTP/1.1 200 OK', 'Content-Type: text/plain', 'Connection: close')}x`,
    );
  });

  test('an ICY stream passes until the server closes', async () => {
    const { client, begin } = await scripted();
    (await begin()).end('ICY 200 OK\r\nicy-name: x\r\n\r\nmusic');
    assert.match(await client.readToEnd(), /^ICY 200 OK\r\nicy-name: x\r\n.*\r\nmusic$/s);
    assert.equal(client.ending, 'closed');
  });

  test('large bodies arrive intact in both directions, for many clients at once', async () => {
    const origin = await startHttpOrigin((incoming, response) =>
      incoming.pipe(response.setHeader('Content-Type', 'image/png')),
    );
    const { port } = await startProxy();
    const digest = (bytes: Buffer) => createHash('sha256').update(bytes).digest('hex');
    const echo = async (size: number) => {
      const body = randomBytes(size);
      const sent = http
        .request({ host: '127.0.0.1', port, method: 'PUT', path: `http://${origin.authority}/`, agent: false })
        .end(body);
      const [response] = await once(sent, 'response');
      assert.equal(digest(Buffer.concat(await response.toArray())), digest(body));
    };
    await Promise.all([1, 8192, 8193, 65536, 65537, 3e6, 5e6, 12e6].map(echo));
  });

  test('a built-in page of many steps arrives whole, and the next response after it', async () => {
    const text = 'é123456789'.repeat(90_000);
    const client = await (await startProxy({ config: `user-manual ${tempFolder({ 'index.html': text })}` })).connect();
    client.send(request('GET', 'http://p.p/user-manual/').repeat(2));
    for (const { body } of [await client.readMessage(), await client.readMessage()]) {
      assert.ok(String(Buffer.from(body, 'latin1')) === text);
    }
  });

  test('IPv6 works on both sides, and a dead first address is passed over', async () => {
    const origin = await startHttpOrigin((_, response) => response.end('six'), '::1');
    const proxy = await startProxy({}, { lookup: fakeDns({ 'both.test': ['127.0.0.1', '::1'] }).lookup }, '::1');
    const client = await proxy.connect({ host: '::1' });
    for (const authority of [origin.authority, `both.test:${origin.port}`]) {
      assert.equal((await client.send(request('GET', `http://${authority}/`)).readMessage()).body, 'six');
    }
  });

  test('delay-response sends ten bytes at a time, for that response only', async () => {
    const { client, url, begin } = await scripted({ actions: '{+delay-response{20}}\n/$' });
    const server = await begin();
    const startedAt = performance.now();
    server.send(ok('x'.repeat(100)));
    const { head: slowHead, body } = await client.readMessage();
    assert.equal(body, 'x'.repeat(100));
    assert.ok(performance.now() - startedAt >= 18 * ((slowHead.length + 100) / 10));
    client.send(request('GET', url('/quick')));
    await server.readHead();
    server.send(ok('y'.repeat(50_000)));
    assert.equal((await client.readMessage()).body.length, 50_000);
  });
});

describe('interim responses and upgrades', () => {
  test("the server's 100 Continue reaches a client that waits for it", async () => {
    const { client, begin } = await scripted();
    const server = await begin('POST', 'Expect: 100-continue', 'Content-Length: 2');
    server.send(head('HTTP/1.1 100 Continue'));
    assert.equal(await client.readHead(), head('HTTP/1.1 100 Continue'));
    client.send('hi');
    assert.equal(await server.read(2), 'hi');
  });

  test('the proxy asks for a body that it must filter itself, and only once', async () => {
    const { client, origin, url } = await scripted({
      actions: '{+client-body-filter{f}}\n/',
      filters: 'CLIENT-BODY-FILTER: f x\ns/cat/tiger/',
    });
    client.send(request('POST', url(), 'Expect: 100-continue', 'Content-Length: 3'));
    assert.equal(await client.readHead(), head('HTTP/1.1 100 Continue'));
    client.send('cat');
    const server = await origin.next();
    assert.equal((await server.readMessage()).body, 'tiger');
    server.send(head('HTTP/1.1 100 Continue') + ok('done'));
    assert.equal((await client.readMessage()).body, 'done');
  });

  test('a refusal of an expected body closes the connection, since the body may or may not follow', async () => {
    const { client, begin } = await scripted();
    (await begin('POST', 'Expect: 100-continue', 'Content-Length: 2')).send(
      head('HTTP/1.1 401 No', 'Content-Type: text/plain', 'Content-Length: 0'),
    );
    assert.match(await client.readToEnd(), /^HTTP\/1.1 401.*Connection: close/s);
  });

  test('a 103 comes first, and the final response is still filtered', async () => {
    const { client, begin } = await scripted(FILTERED);
    const server = await begin();
    server.send(head('HTTP/1.1 103 Early Hints', 'Link: </a>'));
    assert.equal(await client.readHead(), head('HTTP/1.1 103 Early Hints', 'Link: </a>'));
    server.send(`${chunkedOk('text/html')}3\r\ncat\r\n0\r\n\r\n`);
    assert.equal((await client.readMessage()).body, 'tiger');
  });

  for (const config of ['', 'keep-alive-timeout 0']) {
    test(`a WebSocket flows both ways ${config}`, async () => {
      const { client, begin } = await scripted({ config });
      const server = await begin('GET', 'Connection: Upgrade', 'Upgrade: websocket');
      const switching = head('HTTP/1.1 101 Switching Protocols', 'Connection: Upgrade', 'Upgrade: websocket');
      server.send(`${switching}\x81first`);
      assert.equal(await client.readThrough('first'), `${switching}\x81first`);
      client.send('GET /frame\r\n\r\n');
      assert.equal(await server.readHead(), 'GET /frame\r\n\r\n');
    });
  }

  test('after a refused upgrade the rules still apply', async () => {
    const { client, url, begin } = await scripted({ actions: '{+block{No.}}\n/ad' });
    const server = await begin('GET', 'Connection: Upgrade', 'Upgrade: websocket');
    client.send(request('GET', url('/ad')));
    server.send(ok('no upgrade'));
    assert.equal((await client.readMessage()).body, 'no upgrade');
    assert.equal((await client.readMessage()).status, 403);
    assert.equal(server.unread, '');
  });

  test('a 101 that nobody asked for is a 502', async () => {
    const { client, begin } = await scripted();
    (await begin()).send(head('HTTP/1.1 101 Switching Protocols', 'Upgrade: x'));
    assert.equal((await client.readMessage()).status, 502);
  });
});

describe('buffering', () => {
  test('a body that outgrows buffer-limit streams on, whole and unfiltered', async () => {
    const { client, begin } = await scripted({ ...FILTERED, config: 'buffer-limit 1' });
    const server = await begin();
    server.send(`${head('HTTP/1.1 200 OK', 'Content-Type: text/html')}${'cat '.repeat(256)}`).send('cat!');
    assert.match(await client.readThrough('!'), /\r\n\r\n(cat ){256}cat!$/);
    server.end('cat');
    assert.equal(await client.readToEnd(), 'cat');
  });

  test('a body of exactly buffer-limit is filtered', async () => {
    const { client, begin } = await scripted({ ...FILTERED, config: 'buffer-limit 1' });
    (await begin()).send(ok('cat '.repeat(256)).replace('plain', 'html'));
    assert.equal((await client.readMessage()).body, 'tiger '.repeat(256));
  });

  test('an event stream flows under a filter, event by event', async () => {
    const { client, begin } = await scripted(FILTERED);
    const server = (await begin()).send(head('HTTP/1.1 200 OK', 'Content-Type: text/event-stream'));
    await client.readHead();
    for (const event of ['data: cat\n\n', 'data: dog\n\n']) {
      server.send(event);
      assert.equal(await client.read(event.length), event);
    }
  });

  test('chunked gzip arrives filtered, plain and with a length, and damaged gzip as it was sent', async () => {
    const zipped = gzipSync('a cat').toString('latin1');
    const damaged = zipped.slice(0, 12);
    for (const [sent, wanted] of [
      [zipped, 'a tiger'],
      [damaged, damaged],
    ]) {
      const { client, begin } = await scripted(FILTERED);
      const start = head('HTTP/1.1 200 OK', 'Content-Encoding: gzip', CHUNKED);
      (await begin()).send(`${start}${sent.length.toString(16)}\r\n${sent}\r\n0\r\n\r\n`);
      const response = await client.readMessage();
      assert.deepEqual([response.body, response.head.includes('gzip')], [wanted, sent === damaged]);
    }
  });

  test('a filtered URL is asked for whole, and a 206 passes all the same', async () => {
    const { client, origin, url } = await scripted(FILTERED);
    client.send(request('GET', url(), 'Range: bytes=2-'));
    const server = await origin.next();
    assert.doesNotMatch(await server.readHead(), /Range/);
    server.send(`${head('HTTP/1.1 206 Part', 'Content-Type: text/html', 'Content-Length: 3')}cat`);
    assert.equal((await client.readMessage()).body, 'cat');
  });

  test('a body under another transfer coding keeps it, and is not filtered', async () => {
    const { client, begin } = await scripted(FILTERED);
    (await begin()).send(`${head('HTTP/1.1 200 OK', 'Transfer-Encoding: gzip, chunked')}3\r\ncat\r\n0\r\n\r\n`);
    assert.match(await client.readThrough('0\r\n\r\n'), /Transfer-Encoding: gzip, chunked\r\n.*3\r\ncat\r\n0/s);
  });
});

describe('rules cannot change framing', () => {
  const requestFilter = (job: string) => ({
    actions: '{+client-header-filter{f}}\n/',
    filters: `CLIENT-HEADER-FILTER: f x\n${job}`,
  });
  const responseFilter = (job: string) => ({
    actions: '{+server-header-filter{f}}\n/',
    filters: `SERVER-HEADER-FILTER: f x\n${job}`,
  });

  for (const [name, rules] of Object.entries({
    'add-header': { actions: `{+add-header{${CHUNKED}} +add-header{Content-Length : 1}}\n/` },
    'crunch-client-header': { actions: '{+crunch-client-header{Content-Length}}\n/' },
    'a changed length': requestFilter('s/Length: 3/Length: 0/'),
    'an inserted empty line': requestFilter('s/^Host:.*/$0\\r\\n\\r\\nContent-Length: 0/'),
  })) {
    test(`of a request: ${name}`, async () => {
      const { client, origin, url } = await scripted(rules);
      client.send(`${request('POST', url(), 'Content-Length: 3')}abc`);
      const received = await (await origin.next()).readMessage();
      assert.deepEqual(received.head.match(/^(content-length|transfer-encoding).*/gim), ['Content-Length: 3']);
      assert.equal(received.body, 'abc');
    });
  }

  for (const [name, rules, body] of [
    ['a changed length', responseFilter('s/Length: 3/Length: 1/'), 'abc'],
    ['a length turned into chunks', responseFilter(`s/Content-Length.*/${CHUNKED}/`), 'abc'],
    ['a status that has no body', responseFilter('s/^HTTP.*/HTTP\\/1.1 304 Same/'), ''],
  ] as const) {
    test(`of a response: ${name}`, async () => {
      const { client, begin } = await scripted(rules);
      (await begin()).send(ok('abc'));
      assert.doesNotMatch(await client.readHead(), /chunked|Length: 1/);
      client.send(request('GET', 'http://p.p/'));
      assert.equal(await client.readThrough('HTTP/1.1 200'), `${body}HTTP/1.1 200`);
    });
  }

  test('a GET that is sent on as HEAD gets an empty body', async () => {
    const { client, begin } = await scripted(requestFilter('s/^GET/HEAD/'));
    (await begin()).send(head('HTTP/1.1 200 OK', 'Content-Length: 5'));
    assert.match(await client.readHead(), /Content-Length: 0\r\n/);
  });

  test('a chunked request that is downgraded to HTTP/1.0 gets a length', async () => {
    const { client, origin, url } = await scripted({ actions: '{+downgrade-http-version}\n/' });
    client.send(`${request('POST', url(), CHUNKED)}1\r\na\r\n1\r\nb\r\n0\r\n\r\n`);
    const received = await (await origin.next()).readMessage();
    assert.match(received.head, /^POST \/ HTTP\/1.0\r\n(?!.*chunked)/s);
    assert.equal(received.body, 'ab');
  });
});

describe('intercepted requests', () => {
  test('go to their Host, once they are accepted', async () => {
    const origin = await startScriptedServer();
    const intercepted = head('GET /a HTTP/1.1', `Host: ${origin.authority}`);
    assert.match(
      (await (await (await startProxy()).connect()).send(intercepted).readMessage()).body,
      /accept-intercepted-requests/,
    );
    (await (await startProxy({ config: 'accept-intercepted-requests 1' })).connect()).send(intercepted);
    assert.equal(await (await origin.next()).readHead(), intercepted);
  });

  test("a request for the proxy's own address is a loop", async () => {
    const proxy = await startProxy(
      { config: 'accept-intercepted-requests 1' },
      { lookup: fakeDns({ 'self.test': ['127.0.0.1'] }).lookup },
    );
    for (const host of ['127.0.0.1', 'self.test', '0.0.0.0', '[::ffff:127.0.0.1]']) {
      const client = await proxy.connect();
      assert.equal(
        (await client.send(head('GET / HTTP/1.1', `Host: ${host}:${proxy.port}`)).readMessage()).status,
        508,
        host,
      );
    }
  });
});

// What servers do outside the textbook, and browsers put up with.
import assert from 'node:assert/strict';
import { afterEach, describe, test } from 'node:test';
import { SILENT_LOG } from '../../../runtime/base/logger.ts';
import { head, ok, request } from '../../support/proxy.ts';
import { scripted } from '../../support/scripted.ts';
import { closeAll, freePort, startRawServer } from '../../support/servers.ts';

afterEach(closeAll);

const CHUNKED = 'Transfer-Encoding: chunked';
const UPLOAD_BYTES = 20e6;

describe('a server that answers before the upload has ended', () => {
  for (const config of ['', 'keep-alive-timeout 0']) {
    for (const size of [10, 3e6]) {
      test(`and reads on gets all ${size} bytes ${config}`, async () => {
        const { client, begin } = await scripted({ config });
        const server = await begin('POST', `Content-Length: ${size}`);
        await server.send(head('HTTP/1.1 202 Accepted', 'Content-Length: 0'));
        const answer = await client.send('x'.repeat(5)).readMessage();
        assert.deepEqual([answer.status, answer.head.includes('Connection: close')], [202, config !== '']);
        client.send('x'.repeat(size - 5));
        assert.equal((await server.read(size)).length, size);
      });
    }
  }

  for (const [framing, refusal] of Object.entries({
    'a length': `${head('HTTP/1.1 413 Too Large', 'Content-Length: 2')}no`,
    'no length': `${head('HTTP/1.0 413 Too Large')}no`,
  })) {
    test(`and closes has its refusal passed on, with ${framing}`, async () => {
      const origin = await startRawServer((socket) => {
        let received = 0;
        socket.on('data', ({ length }) => {
          received += length;
          if (received > 300_000) socket.pause().write(refusal, () => socket.destroy());
        });
      });
      const { proxy } = await scripted();
      for (let round = 0; round < 5; round++) {
        const client = await proxy.connect();
        client
          .send(request('POST', `http://${origin.authority}/`, `Content-Length: ${UPLOAD_BYTES}`))
          .socket.write(Buffer.alloc(UPLOAD_BYTES));
        assert.match(await client.readThrough('\r\n\r\nno'), /^HTTP\/1.. 413/);
      }
    });
  }
});

describe('as in a browser', () => {
  for (const [line, status] of [
    ['HTTP/1.1 200OK', 200],
    ['HTTP/1.1 404: Not Found', 404],
    ['http/1.1 200 ok', 200],
    [' HTTP/1.1 201 Made', 201],
    ['HTTP/1.1 OK', 200],
    ['HTTP 200 OK', 200],
  ] as const) {
    test(`the status line "${line}" is read`, async () => {
      const { client, begin } = await scripted();
      (await begin()).send(`${head(line, 'Content-Length: 2')}hi`);
      const answer = await client.readMessage();
      assert.deepEqual([answer.status, answer.body], [status, 'hi']);
    });
  }

  for (const [lines, body] of [
    [[CHUNKED, CHUNKED], '2\r\nhi\r\n0\r\n\r\n'],
    [[`${CHUNKED}, chunked`], '2\r\nhi\r\n0\r\n\r\n'],
    [['Content-Length:', 'Content-Length: 2'], 'hi'],
  ] as const) {
    test(`${lines.join(' and ')} is read, and its connection is not reused`, async () => {
      const { client, begin } = await scripted();
      const server = (await begin()).send(head('HTTP/1.1 200 OK', ...lines) + body);
      assert.equal((await client.readHead()).match(/chunked|content-length/gi)?.length, 1);
      assert.equal(await client.read(body.length), body);
      assert.equal(await server.readToEnd(), '');
    });
  }

  for (const length of ['', 'abc', '-1']) {
    test(`a response with the length "${length}" ends with its connection, and such a request is refused`, async () => {
      const { client, begin, proxy, url } = await scripted();
      (await begin()).end(`${head('HTTP/1.1 200 OK', `Content-Length: ${length}`)}hi`);
      assert.match(await client.readToEnd(), /^HTTP\/1.1 200 OK\r\n(?!.*Content-Length).*hi$/s);
      assert.equal((await proxy.get(url(), `Content-Length: ${length}`)).status, 400);
    });
  }
});

describe('no header escapes', () => {
  test('in a 103', async () => {
    const { client, begin } = await scripted({ actions: '{+crunch-incoming-cookies}\n/' });
    (await begin()).send(
      head('HTTP/1.1 103 Hints', 'Set-Cookie: a=b', 'Proxy-Authenticate: Basic', 'Connection: close', 'Link: </a>'),
    );
    assert.equal(await client.readHead(), head('HTTP/1.1 103 Hints', 'Link: </a>'));
  });

  test('the hop that Connection names it for, and no upgrade hides later requests', async () => {
    const { client, origin, url } = await scripted();
    client.send(
      request(
        'GET',
        url(),
        'Connection: Upgrade, HTTP2-Settings, Content-Length',
        'Upgrade: h2c',
        'HTTP2-Settings: AA',
        'X-A: 1',
      ),
    );
    const server = await origin.next();
    assert.deepEqual((await server.readHead()).match(/^[\w-]+(?=: )/gm), ['Host', 'Connection', 'X-A']);
    server.send(ok('hi', 'Connection: X-Hop, Content-Length', 'X-Hop: 1'));
    const answer = await client.readMessage();
    assert.deepEqual([answer.body, /^X-Hop/m.test(answer.head)], ['hi', false]);
  });
});

describe('an NTLM login stays on its connections', () => {
  test('to a server that does not say how long it keeps one', async () => {
    const { client, begin, url } = await scripted({ config: 'default-server-timeout 0' });
    const server = await begin('GET', 'Authorization: NTLM one');
    server.send(head('HTTP/1.1 401 Who', 'WWW-Authenticate: NTLM two', 'Content-Length: 0'));
    await client.readMessage();
    client.send(request('GET', url(), 'Authorization: NTLM three'));
    assert.match(await server.readHead(), /NTLM three/);
  });

  test('to a parent, on CONNECT', async () => {
    const { origin: parents } = await scripted();
    const { client } = await scripted({
      config: `forward / ${parents.authority}\nenable-proxy-authentication-forwarding 1\ndefault-server-timeout 0`,
    });
    client.send(request('CONNECT', 'a.test:443', 'Proxy-Authorization: NTLM one', 'Proxy-Connection: Keep-Alive'));
    const parent = await parents.next();
    assert.doesNotMatch(await parent.readHead(), /close/);
    parent.send(`${head('HTTP/1.1 407 Who', 'Proxy-Authenticate: NTLM two', 'Content-Length: 2')}no`);
    assert.match((await client.readMessage()).head, /^(?!.*close).*NTLM two/s);
    client.send(request('CONNECT', 'a.test:443', 'Proxy-Authorization: NTLM three'));
    assert.match(await parent.readHead(), /NTLM three/);
    parent.send(`${head('HTTP/1.1 200 OK')}hello`);
    assert.match(await client.readThrough('hello'), /^HTTP\/1.1 200/);
  });
});

test('the log counts requests, blocks, failures and timeouts in the words of Privoxy', async () => {
  const lines: string[] = [];
  const log = {
    ...SILENT_LOG,
    request: (line) => lines.push(`Request: ${line}`),
    crunch: (line) => lines.push(`Crunch: ${line}`),
    actions: (line) => line.includes(' was ') && lines.push(line),
  };
  const { proxy, url, origin } = await scripted(
    { actions: '{+block{No.}}\nads.test', config: 'socket-timeout 1' },
    { log },
  );
  const down = `127.0.0.1:${await freePort()}/`;
  for (const each of ['http://ads.test/', `http://${down}`, url()]) await proxy.get(each, 'Referer: http://shop.test/');
  assert.deepEqual(lines, [
    'Request: ads.test/',
    'Crunch: Blocked: http://ads.test/',
    'http://ads.test/ was blocked by a.action:2 (ads.test) on the page http://shop.test/',
    `Request: ${down}`,
    `Crunch: Connection failure: http://${down}`,
    `Request: ${origin.authority}/`,
    `Crunch: Connection timeout: ${url()}`,
  ]);
});

test("a SOCKS server's own code is named", async () => {
  const { origin: socks } = await scripted();
  const { client } = await scripted({ config: `forward-socks5t / ${socks.authority} .` });
  client.send(request('GET', 'http://a.onion/'));
  const hop = await socks.next();
  await hop.read(3);
  await hop.send('\x05\0').readThrough('a.onion');
  hop.send('\x05\xf0\0\x01\0\0\0\0\0\0');
  assert.match((await client.readMessage()).body, /it answered 0xF0: the onion service was not found/);
});

import assert from 'node:assert/strict';
import { constants } from 'node:http2';
import { afterEach, describe } from 'node:test';
import { linesOf, PAIRINGS, startInspecting, startSite } from '../../../support/inspected.ts';
import { closeAll } from '../../../support/servers.ts';
import { startScriptedSite, test } from './calls.ts';
import { END_STREAM, frameClient, headers, requestLines, response, startFrameSite, TYPE } from './frames.ts';

afterEach(closeAll);

const withoutFraming = (lines: string[]) => lines.filter((line) => !/^(content-length|host|connection):/.test(line));

/** What an HTTP/2 client gets when an HTTP/1.1 site answers with these lines. */
async function answerFromHttp1(lines: readonly string[], statusLine = 'HTTP/1.1 200 OK') {
  const site = await startScriptedSite('http/1.1');
  const answer = (await startInspecting()).ask('h2', site.name);
  const text = [statusLine, ...lines, 'Content-Length: 4', '', 'body'].join('\r\n');
  (await site.next()).request.socket.write(text, 'latin1');
  return answer;
}

/** What a site gets when an HTTP/2 client sends these lines. */
async function requestFromHttp2(protocol: 'h2' | 'http/1.1', lines: readonly string[], method = 'GET') {
  const site = await startScriptedSite(protocol);
  const client = await frameClient(await startInspecting(), site.name);
  client.send(headers(1, [...requestLines(site.name, method), ...lines], END_STREAM));
  return { site, ...(await site.next()) };
}

describe('order and repeats survive', () => {
  const LINES = ['x-b: 1', 'x-a: 2', 'x-b: 3', 'set-cookie: a=1', 'x-c: caf\xe9', 'set-cookie: b=2', 'x-empty: '];
  const MANY = Array.from({ length: 40 }, (_, index) => `set-cookie: c${index}=1`);

  for (const protocol of ['h2', 'http/1.1'] as const) {
    test(`from an HTTP/2 client to a site of ${protocol}`, async () => {
      const { request } = await requestFromHttp2(protocol, LINES);
      assert.deepEqual(withoutFraming(linesOf(request.rawHeaders)), LINES);
    });

    test(`from an HTTP/2 site to a client of ${protocol}`, async () => {
      const site = await startFrameSite();
      const answer = (await startInspecting()).ask(protocol, site.name);
      const peer = await site.next();
      await peer.first(TYPE.headers, 1);
      peer.send(response(1, 'body', ...LINES, ...MANY));
      const { lines } = await answer;
      assert.deepEqual(
        lines.filter((line) => /^(x-|set-cookie)/.test(line)),
        [...LINES, ...MANY],
      );
    });
  }

  test('from an HTTP/1.1 site to an HTTP/2 client', async () => {
    assert.deepEqual(withoutFraming((await answerFromHttp1([...LINES, ...MANY])).lines), [...LINES, ...MANY]);
  });
});

describe('a request from an HTTP/2 client reaches an HTTP/1.1 site', () => {
  test('with its Host first, its cookies joined and its names in their usual spelling', async () => {
    const lines = ['cookie: a=1', 'user-agent: Mine', 'cookie: b=2', 'dnt: 1', 'cookie: c=3'];
    const { site, request } = await requestFromHttp2('http/1.1', lines);
    const expected = ['Host', site.name, 'Cookie', 'a=1; b=2; c=3', 'User-Agent', 'Mine', 'DNT', '1'];
    assert.deepEqual(request.rawHeaders.slice(0, expected.length), expected);
  });

  test('with one Host, that of its :authority', async () => {
    const { site, request } = await requestFromHttp2('http/1.1', ['host: other.test']);
    assert.deepEqual(request.headersDistinct.host, [site.name]);
  });

  test('with a length if it is an empty POST', async () => {
    assert.equal((await requestFromHttp2('http/1.1', [], 'POST')).request.headers['content-length'], '0');
  });
});

describe('what HTTP/2 cannot carry never breaks', () => {
  const FORBIDDEN = ['Connection: keep-alive', 'Keep-Alive: timeout=5', 'Proxy-Connection: x', 'Upgrade: h2c'];
  const CASES: Record<string, [sent: string[], received: string[]]> = {
    'headers of the connection': [[...FORBIDDEN, 'HTTP2-Settings: AA', 'TE: gzip'], []],
    'names that are no tokens': [['Bad Name: 1', 'Caf\xe9: 1', ':status: 404', 'X-Good: 1'], ['x-good: 1']],
    'names of properties': [
      ['Constructor: 1', '__proto__: 2', 'toString: 3'],
      ['constructor: 1', 'tostring: 3'],
    ],
    'control characters': [['X-A: a\x01b\x7f'], ['x-a: a b']],
    'a type that is stated twice': [['Content-Type: a/b', 'Content-Type: a/b'], ['content-type: a/b']],
    'a list in two lines': [['Content-Language: de', 'Content-Language: en'], ['content-language: de, en']],
    'a length that is stated twice': [['Content-Length: 4'], []],
  };
  for (const [what, [sent, received]] of Object.entries(CASES)) {
    test(`a response: ${what}`, async () => {
      const { status, lines, body, complete } = await answerFromHttp1(sent);
      assert.deepEqual([status, withoutFraming(lines), body, complete], [200, received, 'body', true]);
    });
  }

  test('a response that repeats each header that Node has a name for', async () => {
    const names = Object.entries(constants)
      .flatMap(([key, name]) => (key.startsWith('HTTP2_HEADER_') ? String(name) : []))
      .filter((name) => !/^(:|content-length|transfer-encoding)/.test(name));
    const { status, body } = await answerFromHttp1(names.flatMap((name) => [`${name}: 1`, `${name}: 2`]));
    assert.deepEqual([status, body], [200, 'body']);
  });

  test('a response with a status above 599, which becomes a 500', async () => {
    const { status, body } = await answerFromHttp1([], 'HTTP/1.1 999 Denied');
    assert.deepEqual([status, body], [500, 'body']);
  });

  test('a request', async () => {
    const site = await startScriptedSite('h2');
    const socket = await (await startInspecting()).secure(site.name);
    const lines = [`Host: ${site.name}`, ...FORBIDDEN, 'TE: gzip, trailers', 'Referer: /a', 'Referer: /b'];
    socket.write(['POST / HTTP/1.1', ...lines, 'Transfer-Encoding: chunked', '', '0', '', ''].join('\r\n'));
    assert.deepEqual(linesOf((await site.next()).request.rawHeaders), ['te: trailers', 'referer: /a']);
    await site.close();
  });

  const FROM_SITES = {
    'a Connection header': ['connection: keep-alive'],
    'a name in capitals': ['X-Upper: 1'],
    'a length that is stated twice': ['content-length: 4', 'content-length: 4'],
  };
  for (const [what, lines] of Object.entries(FROM_SITES)) {
    test(`the answer of an HTTP/2 site with ${what}, which is asked again in HTTP/1.1`, async () => {
      const fallback = await startSite('http/1.1', (_, response) => response.end('body'));
      const site = await startFrameSite({ http1: fallback.server });
      const answer = (await startInspecting()).ask('h2', site.name);
      const peer = await site.next();
      await peer.first(TYPE.headers, 1);
      peer.send(response(1, 'body', ...lines));
      const { status, body } = await answer;
      assert.deepEqual([status, body], [200, 'body']);
    });
  }
});

describe('a malformed request reaches no site', () => {
  const CASES: Record<string, (name: string) => string[]> = {
    'a line break in a value': (name) => [...requestLines(name), 'x-a: 1\r\nx-b: 2'],
    'a line break in a name': (name) => [...requestLines(name), 'x-a\r\nx-b: 2'],
    'a blank in the path': (name) => requestLines(name, 'GET', '/a HTTP/1.1'),
    'a blank in the method': (name) => requestLines(name, 'GET /a'),
    'a path in the authority': (name) => requestLines(`${name}/a`),
    'a whole URL as the path': (name) => requestLines(name, 'GET', `https://${name}/`),
    'a Transfer-Encoding': (name) => [...requestLines(name, 'POST'), 'transfer-encoding: chunked'],
    'a length without a body': (name) => [...requestLines(name, 'POST'), 'content-length: 5'],
    'a CONNECT': (name) => [':method: CONNECT', `:authority: ${name}`],
  };
  for (const [what, lines] of Object.entries(CASES)) {
    test(what, async () => {
      const seen: string[] = [];
      const site = await startSite('http/1.1', ({ url, rawHeaders }, response) => {
        seen.push(`${url}${rawHeaders.join().match(/x-b/i) ?? ''}`);
        response.end('fine');
      });
      const proxy = await startInspecting();
      await (await frameClient(proxy, site.name)).send(headers(1, lines(site.name), END_STREAM)).ending(1);
      await proxy.ask('h2', site.name, { path: '/next' });
      // Node may drop a single bad field, and let its request through.
      const others = what.startsWith('a line break') ? seen.filter((url) => url !== '/') : seen;
      assert.deepEqual(others, ['/next']);
    });
  }
});

for (const { client, site: protocol, name } of PAIRINGS) {
  test(`Alt-Svc does not lead round the proxy, ${name}`, async () => {
    const site = await startSite(protocol, (_, response) =>
      response.writeHead(200, { 'alt-svc': ['h3=":443"; ma=86400', 'h2="other.test:443"'] }).end(),
    );
    const { status, lines } = await (await startInspecting()).ask(client, site.name);
    assert.deepEqual([status, lines.filter((line) => line.startsWith('alt-svc'))], [200, []]);
  });
}

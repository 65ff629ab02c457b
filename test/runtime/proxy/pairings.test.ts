// Every action gives the same result whichever protocol the client and the site speak.
import assert from 'node:assert/strict';
import net from 'node:net';
import { after, describe, test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { REDIRECTS, REQUEST_EDITS, RESPONSE_EDITS } from '../../support/action-cases.ts';
import { ANIMATED_GIF } from '../../support/gif.ts';
import { linesOf, PAIRINGS, startInspecting, startSite } from '../../support/inspected.ts';
import { Peer } from '../../support/peer.ts';
import { NOON } from '../../support/rewriting.ts';
import { closeAll, startRawServer } from '../../support/servers.ts';

after(closeAll);

const ROUTINE =
  /^(?:host|connection|proxy-connection|keep-alive|content-length|transfer-encoding|date|x-case|x-reply):/;
const lowered = (line: string) => line.replace(/^[^:]*/, (name) => name.toLowerCase());
const essential = (lines: readonly string[]) =>
  lines.map((line) => lowered(line).trimEnd()).filter((line) => !ROUTINE.test(line));

function fieldsOf(lines: readonly string[]) {
  const fields: Record<string, string> = {};
  for (const line of lines) fields[line.slice(0, line.indexOf(':'))] = line.slice(line.indexOf(':') + 1).trim();
  return fields;
}

/** HTTP/2 cannot carry a nameless line, a second Referer, or a header about the connection. */
const fitsHttp2 = (lines: string[]) =>
  lines.every((line) => /^(?!Proxy-Connection|TE|Host)[\w-]+: /.test(line)) &&
  Object.keys(fieldsOf(lines)).length === lines.length;

const MORE = `
{+filter{tiger}}\n/page
{+deanimate-gifs{first}}\n/gif
{+client-body-filter{tiger} +client-body-tagger{secret}}\n/upload
{+client-header-filter{agent} +server-header-filter{server}}\n/headers
{+client-header-tagger{agent}}\n/tagged
{+server-header-tagger{server}}\n/late
{+block{No.}}\n/ad\nTAG:^stop$
{+downgrade-http-version +delay-response{1}}\n/old
{+crunch-incoming-cookies +crunch-server-header{x-track}}\n/hints
{+crunch-server-header{X-Track}}\n/capitals`;
const FILTERS = `FILTER: tiger\ns/cat/tiger/
CLIENT-BODY-FILTER: tiger\ns/cat/tiger/
CLIENT-BODY-TAGGER: secret\ns/^secret$/stop/
CLIENT-HEADER-FILTER: agent\ns/^User-Agent: old/User-Agent: new/\ns@^GET /headers HTTP/1.1@GET /headers?seen HTTP/1.1@
SERVER-HEADER-FILTER: server\ns/^ETag: old/ETag: new/\ns@^HTTP/1.1 200 OK@HTTP/1.1 201 Made@
CLIENT-HEADER-TAGGER: agent\ns/^User-Agent: robot/stop/
SERVER-HEADER-TAGGER: server\ns/^ETag: old/stop/`;

const sections = (prefix: string, cases: readonly (readonly [string, ...unknown[]])[]) =>
  cases.flatMap(([actions], index) => (actions ? `{${actions}}\n/${prefix}${index}/` : [])).join('\n');
const ACTIONS = [
  sections('request', REQUEST_EDITS),
  sections('response', RESPONSE_EDITS),
  sections('redirect', REDIRECTS),
  MORE,
].join('\n');

async function handle(request, response) {
  const body = Buffer.concat(await request.toArray()).toString();
  const path = request.url.split('?')[0];
  if (request.headers['x-reply']) response.writeHead(200, fieldsOf([request.headers['x-reply']])).end();
  else if (path === '/page')
    response.writeHead(200, { 'Content-Type': 'text/html', 'Content-Encoding': 'gzip' }).end(gzipSync('a cat'));
  else if (path === '/gif') response.writeHead(200, { 'Content-Type': 'image/gif' }).end(ANIMATED_GIF);
  else if (path === '/hints') {
    response.writeEarlyHints({ link: '</a>; rel=preload', 'set-cookie': 'early=1' });
    response
      .writeHead(200, { 'x-track': '1', 'Alt-Svc': 'h3=":443"' })
      .addTrailers({ 'Set-Cookie': 'late=1', 'X-Sum': '7' });
    response.end('body');
  } else
    response
      .writeHead(200, { ETag: 'old', 'X-Track': '1' })
      .end(JSON.stringify({ url: request.url, lines: linesOf(request.rawHeaders), body }));
}

const sites = { 'http/1.1': await startSite('http/1.1', handle), h2: await startSite('h2', handle) };
const clock = { now: Date.now, random: Math.random };
// The proxy takes these two when its rules are installed.
[Date.now, Math.random] = [() => NOON, () => 0.5];
const inspecting = await startInspecting({ actions: ACTIONS, filters: FILTERS }).finally(() => {
  [Date.now, Math.random] = [clock.now, clock.random];
});

for (const { client, site, name } of PAIRINGS) {
  describe(name, () => {
    const authority = sites[site].name;
    const ask = (path: string, more = {}) => inspecting.ask(client, authority, { path, ...more });
    const here = (text: string) => text.replace(/a\.test(?::8\b)?/g, authority).replace('192.0.2.7', '127.0.0.1');

    test('the actions on request headers', async () => {
      for (const [index, [actions, lines, expected]] of REQUEST_EDITS.entries()) {
        if (!fitsHttp2(lines)) continue;
        const { body } = await ask(`/request${index}/`, { headers: fieldsOf(lines.map(here)) });
        assert.deepEqual(essential(JSON.parse(body).lines), essential(expected.map(here)), actions);
      }
    });

    test('the actions on response headers', async () => {
      for (const [index, [actions, line, expected]] of RESPONSE_EDITS.entries()) {
        const { lines } = await ask(`/response${index}/`, { headers: { 'X-Reply': line } });
        assert.deepEqual(essential(lines), essential(expected ? [expected] : []), actions);
      }
    });

    test('blocks and redirects', async () => {
      assert.equal((await ask('/ad')).status, 403);
      for (const [index, [actions, path, expected]] of REDIRECTS.entries()) {
        if (/a\.test/i.test(actions)) continue;
        const { lines } = await ask(`/redirect${index}${path}`);
        const location = expected?.replace('http://a.test', `https://${authority}/redirect${index}`);
        assert.equal(lines.find((line) => line.startsWith('location'))?.slice(10), location, actions);
      }
    });

    test('filters on bodies and on headers', async () => {
      assert.equal((await ask('/page')).body, 'a tiger');
      assert.ok((await ask('/gif')).body.length < ANIMATED_GIF.length);
      assert.equal(JSON.parse((await ask('/upload', { method: 'POST', body: 'a cat' })).body).body, 'a tiger');
      const { status, lines, body } = await ask('/headers', { headers: { 'User-Agent': 'old' } });
      const seen = JSON.parse(body);
      assert.deepEqual(
        [status, essential(lines)[0], seen.url, essential(seen.lines)],
        [201, 'etag: new', '/headers?seen', ['user-agent: new']],
      );
      assert.deepEqual(essential((await ask('/capitals')).lines), ['etag: old']);
    });

    test('taggers', async () => {
      const answers = [
        await ask('/tagged', { headers: { 'User-Agent': 'robot' } }),
        await ask('/late'),
        await ask('/upload', { method: 'POST', body: 'secret' }),
        await ask('/tagged'),
      ];
      assert.deepEqual(
        answers.map(({ status }) => status),
        [403, 403, 403, 200],
      );
    });

    test('a downgraded and delayed response', async () => {
      assert.equal(JSON.parse((await ask('/old')).body).url, '/old');
    });

    test('a 103 and trailers get through, but not past the actions, and Alt-Svc goes', async () => {
      const { interim, lines, body, trailers } = await ask('/hints');
      assert.deepEqual(
        [interim, essential(lines), body, trailers],
        [['link: </a>; rel=preload'], [], 'body', ['x-sum: 7']],
      );
    });

    for (const kind of ['forward', 'forward-socks5'] as const) {
      test(`through ${kind}`, async () => {
        const parent = await startRawServer(async (socket) => {
          const peer = new Peer(socket);
          if (kind === 'forward') await peer.readHead();
          else {
            await peer.read(3);
            await peer.send('\x05\0').readThrough('site.test');
            await peer.read(2);
          }
          peer.send(kind === 'forward' ? 'HTTP/1.1 200 OK\r\n\r\n' : '\x05\0\0\x01\0\0\0\0\0\0');
          socket.pipe(net.connect(sites[site].port, '127.0.0.1').on('error', () => {})).pipe(socket);
        });
        const config = `${kind} / ${parent.authority} ${kind === 'forward' ? '' : '.'}`;
        const through = await startInspecting({ config, actions: MORE, filters: FILTERS });
        assert.deepEqual(
          [(await through.ask(client, 'site.test:443', { path: '/page' })).body, parent.accepted],
          ['a tiger', 1],
        );
      });
    }
  });
}

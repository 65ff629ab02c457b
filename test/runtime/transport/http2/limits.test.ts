import assert from 'node:assert/strict';
import { once } from 'node:events';
import { constants } from 'node:http2';
import { afterEach, describe } from 'node:test';
import { MAX_HEADER_LINES } from '../../../../runtime/transport/http1/limits.ts';
import { MAX_RESETS, MAX_STREAMS } from '../../../../runtime/transport/http2/node-http2.ts';
import { eventually } from '../../../support/device.ts';
import { askHttp2, startInspecting, startSite } from '../../../support/inspected.ts';
import { closeAll } from '../../../support/servers.ts';
import { startScriptedSite, test } from './calls.ts';
import {
  data,
  END_HEADERS,
  END_STREAM,
  frame,
  frameClient,
  goaway,
  headers,
  requestLines,
  reset,
  response,
  startFrameSite,
  TYPE,
  uint32,
} from './frames.ts';

afterEach(closeAll);

const streamIds = (count: number, first = 1) => Array.from({ length: count }, (_, index) => first + 2 * index);
const fine = (_, response) => response.end('fine');
const logs = ({ errors }: { errors: string[] }, line: RegExp) =>
  eventually(() => assert.match(errors.join('\n'), line));
const BLOCK_ADS = { actions: '{+block{No.}}\n/ads' };

describe('streams', () => {
  test(`a client may have ${MAX_STREAMS} open, and no more reach the site`, async () => {
    const site = await startScriptedSite('h2');
    const proxy = await startInspecting();
    const client = await frameClient(proxy, site.name);
    let seen = 0;
    site.server.on('request', () => seen++);
    client.send(...streamIds(MAX_STREAMS).map((id) => headers(id, requestLines(site.name), END_STREAM)));
    for (const _ of streamIds(MAX_STREAMS)) await site.next();
    const beyond = 2 * MAX_STREAMS + 1;
    client.send(headers(beyond, requestLines(site.name), END_STREAM));
    assert.match(await client.ending(beyond), /lost|reset/);
    assert.equal(seen, MAX_STREAMS);
  });

  test('a client that keeps to that has any number served', async () => {
    const site = await startSite('h2', fine);
    const session = await (await startInspecting()).session(site.name);
    await askHttp2(session);
    assert.equal(session.remoteSettings.maxConcurrentStreams, MAX_STREAMS);
    const answers = await Promise.all(streamIds(2 * MAX_STREAMS).map(() => askHttp2(session)));
    assert.deepEqual(new Set(answers.map(({ body }) => body)), new Set(['fine']));
  });
});

describe('resets', () => {
  const cancelled = (name: string, ids: number[]) =>
    ids.flatMap((id) => [headers(id, requestLines(name), END_STREAM), reset(id, constants.NGHTTP2_CANCEL)]);

  test(`more than ${MAX_RESETS} end the connection, with a log line`, async () => {
    const site = await startFrameSite();
    const proxy = await startInspecting();
    const client = await frameClient(proxy, site.name);
    for (let first = 1; first < 2 * MAX_RESETS; first += 128)
      assert.ok(await client.send(...cancelled(site.name, streamIds(64, first))).ping());
    await client.send(...cancelled(site.name, [2 * MAX_RESETS + 1])).closed;
    await logs(proxy, /127.0.0.1 for site.test:\d+: it has reset more than 512 streams/);
    assert.equal((await client.first(TYPE.goaway, 0))?.payload.readUInt32BE(4), constants.NGHTTP2_ENHANCE_YOUR_CALM);
  });

  test('so do they in one burst', async () => {
    const site = await startFrameSite();
    const proxy = await startInspecting();
    const client = await frameClient(proxy, site.name);
    await client.send(...cancelled(site.name, streamIds(4 * MAX_RESETS))).closed;
    assert.equal(proxy.errors.filter((line) => line.startsWith('Ending the HTTP/2 connection')).length, 1);
    assert.ok(proxy.records.length <= 1 + MAX_RESETS + MAX_STREAMS, `${proxy.records.length} requests were begun`);
  });

  test('each completed stream makes up for one', async () => {
    const site = await startFrameSite();
    const client = await frameClient(await startInspecting(BLOCK_ADS), site.name);
    for (let round = 0; round < 6; round++) {
      const completed = streamIds(100, 400 * round + 201);
      await client.send(...cancelled(site.name, streamIds(100, 400 * round + 1))).ping();
      client.send(...completed.map((id) => headers(id, requestLines(site.name, 'HEAD', '/ads'), END_STREAM)));
      for (const id of completed) assert.equal(await client.ending(id), 'complete');
    }
  });
});

describe('headers', () => {
  const fields = (count: number, size: number) => streamIds(count).map((id) => `x-${id}: ${'v'.repeat(size)}`);
  const FITTING = { 'many fields': fields(MAX_HEADER_LINES - 10, 1), 'large fields': fields(2, 60_000) };
  const TOO_LARGE = {
    'too many fields': fields(MAX_HEADER_LINES + 1, 1),
    'a field that is too large': fields(1, 66_000),
    'too many bytes': fields(5, 60_000),
  };
  const ROOMY = { maxHeaderSize: 2 ** 20, maxHeaderListPairs: 2000, settings: { maxHeaderListSize: 2 ** 20 } };

  for (const [what, lines] of Object.entries({ ...FITTING, ...TOO_LARGE })) {
    test(`a request with ${what}`, async () => {
      const site = await startSite('h2', fine, ROOMY);
      const proxy = await startInspecting();
      const client = await frameClient(proxy, site.name);
      const ending = await client.send(headers(1, [...requestLines(site.name), ...lines], END_STREAM)).ending(1);
      if (what in FITTING) return assert.deepEqual([ending, client.body(1)], ['complete', 'fine']);
      assert.deepEqual([ending === 'complete', site.accepted], [false, 0]);
      if (ending === 'lost') await logs(proxy, /Ending the HTTP\/2 connection/);
    });

    test(`a response with ${what}`, async () => {
      const site = await startFrameSite();
      const client = await frameClient(await startInspecting(), site.name);
      client.send(headers(1, requestLines(site.name, 'POST'), END_STREAM));
      const peer = await site.next();
      await peer.first(TYPE.headers, 1);
      peer.send(response(1, 'fine', ...lines));
      assert.equal(await client.ending(1), 'complete');
      assert.match(client.body(1), what in FITTING ? /^fine$/ : /response cannot be read|server sent nothing/);
    });
  }

  for (const size of [70_000, 200_000]) {
    test(`a field of ${size} bytes from an HTTP/1.1 site costs at most its own stream`, async () => {
      const site = await startScriptedSite('http/1.1');
      const session = await (await startInspecting()).session(site.name);
      const neighbour = askHttp2(session);
      const other = await site.next();
      const answer = askHttp2(session);
      (await site.next()).response.setHeader('x-large', '~'.repeat(size)).end();
      await answer;
      other.response.end('fine');
      assert.equal((await neighbour).body, 'fine');
    });

    test(`a field of ${size} bytes from an HTTP/1.1 client costs at most its own request`, async () => {
      const site = await startScriptedSite('both');
      const { ask } = await startInspecting({ config: 'connection-sharing 1' });
      const neighbour = ask('h2', site.name, { method: 'POST', body: 'order' });
      const other = await site.next();
      await ask('http/1.1', site.name, { headers: { 'x-large': '~'.repeat(size) } });
      other.response.end('fine');
      assert.equal((await neighbour).body, 'fine');
    });
  }
});

describe('a bad frame ends its own connection, with a log line', () => {
  const BAD_FRAMES = {
    'data for stream 0': data(0, 'x'),
    'data for a stream that was never opened': data(99, 'x'),
    'a ping of the wrong size': frame(TYPE.ping, 0, 0, 'x'),
    'settings of the wrong size': frame(TYPE.settings, 0, 0, 'x'),
    'a frame that is too large': frame(TYPE.headers, END_HEADERS, 1, 'x'.repeat(20_000)),
    'headers that cannot be decoded': frame(TYPE.headers, END_HEADERS, 1, Buffer.alloc(8, 0xff)),
    'a continuation of nothing': frame(TYPE.continuation, END_HEADERS, 1, 'x'),
    'endless continuations': Buffer.concat([
      frame(TYPE.headers, 0, 1),
      ...Array(100).fill(frame(TYPE.continuation, 0, 1)),
    ]),
    'a window that overflows': frame(TYPE.windowUpdate, 0, 0, uint32(2 ** 31 - 1)),
    'a push': frame(TYPE.push, END_HEADERS, 1, uint32(2)),
    'HTTP/1.1': Buffer.from('GET / HTTP/1.1\r\nHost: site.test\r\n\r\n'),
  };

  for (const [what, bytes] of Object.entries(BAD_FRAMES)) {
    test(`from a client: ${what}`, async () => {
      const site = await startSite('h2', fine);
      const proxy = await startInspecting();
      const neighbour = await proxy.session(site.name);
      const client = await frameClient(proxy, site.name);
      await client.ping();
      await client.send(bytes).closed;
      await logs(proxy, /^Ending the HTTP\/2 connection of 127.0.0.1 for site.test:\d+: .+$/);
      assert.equal((await askHttp2(neighbour)).body, 'fine');
    });

    test(`from a site: ${what}`, async () => {
      const site = await startFrameSite();
      const proxy = await startInspecting();
      const session = await proxy.session(site.name);
      const answer = askHttp2(session, { method: 'POST' });
      const peer = await site.next();
      await peer.first(TYPE.headers, 1);
      await peer.ping();
      await peer.send(bytes).closed;
      assert.deepEqual([(await answer).status, session.closed], [502, false]);
      await logs(proxy, /The HTTP\/2 connection to 127.0.0.1:\d+ has failed: \w/);
    });
  }

  test('also after a GOAWAY, while a stream is still open', async () => {
    const site = await startFrameSite();
    const proxy = await startInspecting();
    const answer = proxy.ask('h2', site.name, { method: 'POST' });
    const peer = await site.next();
    await peer.first(TYPE.headers, 1);
    await peer.send(goaway(1)).ping();
    await peer.send(data(0, 'x')).closed;
    assert.equal((await answer).status, 502);
    await logs(proxy, /has failed: it has sent a frame/);
  });

  test('and so does a client that chooses HTTP/2 and then speaks HTTP/1.1', async () => {
    const proxy = await startInspecting();
    const socket = await proxy.secure('site.test:443', { ALPNProtocols: ['h2'] });
    socket.resume().write(BAD_FRAMES['HTTP/1.1']);
    await once(socket, 'close');
    await logs(proxy, /^Ending the HTTP\/2 connection/);
  });
});

test('a site that answers and never takes the rest of an upload loses that stream', async () => {
  const site = await startFrameSite();
  const session = await (await startInspecting({ config: 'socket-timeout 2' })).session(site.name);
  askHttp2(session, { method: 'POST', body: 'x'.repeat(70_000) });
  const peer = await site.next();
  await peer.first(TYPE.data, 1);
  assert.equal(await peer.send(response(1, 'early')).ending(1), `reset ${constants.NGHTTP2_CANCEL}`);
});

test('a client that never finishes its headers is closed', async () => {
  const client = await frameClient(await startInspecting({ config: 'socket-timeout 1' }), 'site.test:443');
  await client.send(frame(TYPE.headers, 0, 1)).closed;
  assert.ok(await client.first(TYPE.goaway, 0));
});

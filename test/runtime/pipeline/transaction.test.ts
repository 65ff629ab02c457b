// The pipeline as scripts of events: a test plays both codecs and the clock, with no port and no sleep.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Timer } from '../../../runtime/base/timers.ts';
import { ExchangeError, UnansweredError } from '../../../runtime/message/exchange-error.ts';
import { CHUNKED, NO_BODY, ofLength, UNTIL_CLOSE } from '../../../runtime/message/framing.ts';
import { CONNECTION_ESTABLISHED } from '../../../runtime/message/head.ts';
import type { RequestRecord } from '../../../runtime/message/request-record.ts';
import { NO_HOP_BY_HOP, PLAIN_ENDING, type ResponseSink } from '../../../runtime/message/streams.ts';
import { Router } from '../../../runtime/pipeline/router.ts';
import { Transaction } from '../../../runtime/pipeline/transaction.ts';
import { Rewriter, type Rules, responseHead } from '../../support/rewriting.ts';

const FILTERED = { actions: '{+filter{f}}\n/', filters: 'FILTER: f\ns/cat/tiger/' };
const PAGE = responseHead(200, 'Content-Type: text/html');
const bytes = (text: string) => Buffer.from(text);

async function script(rules: Rules = {}) {
  const { environment, client } = await Rewriter.of(rules);
  const events: string[] = [];
  const records: RequestRecord[] = [];
  const timers = new Set<Timer>();
  const full = { client: false, server: false };
  let recorded = () => {};
  let response: ResponseSink;

  const codec = (side: 'client' | 'server') => ({
    head: (head, framing) => events.push(`${side} ${head.status ?? head.method} ${framing.kind}`),
    interim: ({ status }) => events.push(`${side} ${status}`),
    upgrade: () => events.push(`${side} upgrade`),
    data: (chunk) => events.push(`${side} <${chunk.length > 20 ? 'page' : chunk}>`) && !full[side],
    end: ({ trailers, unconfirmed }) =>
      events.push([side, 'end', ...trailers, ...(unconfirmed ? ['unconfirmed'] : [])].join(' ')),
    abort: () => events.push(`${side} abort`),
    resume: () => events.push(`${side} resume`),
    cancel: () => events.push(`${side} cancel`),
  });
  const session = {
    client,
    log: environment.log,
    rules: { environment, router: new Router([]), idleTimeoutSeconds: 1 },
    budget: { used: 0 },
    observer: { requestEnded: (record) => records.push(record) && recorded() },
    timers: { add: (onExpiry) => [...timers.add(new Timer(onExpiry))].at(-1), remove: (timer) => timers.delete(timer) },
    admit: (head) => head,
    connect(_origin, sink) {
      response = sink;
      return codec('server');
    },
  };
  const request = new Transaction(session, { ...codec('client'), protocol: 'HTTP/1', hopByHop: NO_HOP_BY_HOP });

  return {
    request,
    records,
    full,
    budget: session.budget,
    timers,
    get response() {
      return response;
    },
    begin(line: string, framing = NO_BODY, ...headers: string[]) {
      const [method, target] = line.split(' ');
      request.head({ method, target, version: 'HTTP/1.1', headers }, framing);
    },
    /** A GET that has gone out to a server in full. */
    get() {
      this.begin('GET http://a.test/');
      response.resume();
      request.end(PLAIN_ENDING);
      this.expect('server GET none', 'client resume', 'server end');
    },
    expect: (...expected: string[]) => assert.deepEqual(events.splice(0), expected),
    ended: () => new Promise<void>((resolve) => (recorded = resolve)),
    timeOut() {
      for (let tick = 0; tick < 5; tick++) for (const timer of timers) timer.tick();
    },
  };
}

test('a response streams through, and ends in one record', async () => {
  const s = await script();
  s.get();
  s.response.head(PAGE, CHUNKED);
  s.response.data(bytes('cat'));
  s.response.end({ trailers: ['Sum: 1'] });
  s.request.cancel();
  s.expect('client 200 chunked', 'client <cat>', 'client end Sum: 1', 'server cancel');
  assert.deepEqual(
    s.records.map(({ outcome, status, bytes }) => [outcome, status, bytes]),
    [['forwarded', 200, 3]],
  );
  assert.equal(s.timers.size, 0);
});

test('a block reaches no server, and its record names the client, the page and the rule', async () => {
  const s = await script({ actions: '{+block{No.}}\nads.test' });
  s.begin('GET http://me:secret@ads.test/a.js', NO_BODY, 'Referer: http://shop.test/');
  s.expect('client cancel', 'client 403 length', 'client <page>', 'client end');
  const [{ client, url, page, type, outcome, rule }] = s.records;
  assert.deepEqual(
    { client, url, page, type, outcome, rule },
    {
      client: '192.0.2.7',
      url: 'http://me:********@ads.test/a.js',
      page: 'http://shop.test/',
      type: 'script',
      outcome: 'blocked',
      rule: { file: 'a.action', line: 2, pattern: 'ads.test' },
    },
  );
});

test('the record of a redirect, or of a block by a tag, names its rule too', async () => {
  const rules = {
    actions: '{+redirect{http://b.test/}}\na.test\n{+client-header-tagger{t}}\nc.test\n{+block{No.}}\nTAG:^x',
    filters: 'CLIENT-HEADER-TAGGER: t\ns/^X-Ad.*/x/',
  };
  for (const [host, outcome, line] of [
    ['a.test', 'redirected', 2],
    ['c.test', 'blocked', 6],
  ]) {
    const s = await script(rules);
    s.begin(`GET http://${host}/`, NO_BODY, 'X-Ad: 1');
    assert.deepEqual([s.records[0].outcome, s.records[0].rule?.line], [outcome, line]);
  }
});

test('each side is paused while the other is behind', async () => {
  const s = await script();
  s.begin('PUT http://a.test/', CHUNKED);
  s.response.resume();
  s.response.head(PAGE, CHUNKED);
  Object.assign(s.full, { client: true, server: true });
  assert.deepEqual([s.request.data(bytes('up')), s.response.data(bytes('down'))], [false, false]);
  s.expect('server PUT chunked', 'client resume', 'client 200 chunked', 'server <up>', 'client <down>');
  s.request.resume();
  s.response.resume();
  s.expect('server resume', 'client resume');
});

test('an upload goes on after an early answer, and the record waits for it', async () => {
  const s = await script();
  s.begin('POST http://a.test/', ofLength(4));
  s.response.resume();
  s.response.head(responseHead(202), ofLength(0));
  s.response.end(PLAIN_ENDING);
  assert.equal(s.records.length, 0);
  s.request.data(bytes('late'));
  s.request.end(PLAIN_ENDING);
  s.expect('server POST length', 'client resume', 'client 202 length', 'client end', 'server <late>', 'server end');
  assert.equal(s.records[0].outcome, 'forwarded');
});

test('a filter holds the whole body, and its memory is free once the client has read it', async () => {
  const s = await script(FILTERED);
  s.get();
  s.full.client = true;
  s.response.head(PAGE, CHUNKED);
  for (const piece of ['a c', 'at']) s.response.data(bytes(piece));
  s.response.end(PLAIN_ENDING);
  s.expect();
  await s.ended();
  s.expect('client 200 length', 'client <a tiger>', 'client end');
  assert.equal(s.budget.used, 7);
  s.request.resume();
  assert.equal(s.budget.used, 0);
});

test('a body that is too large streams, and the record says which filter was skipped', async () => {
  const s = await script({ ...FILTERED, config: 'buffer-limit 1' });
  s.get();
  s.response.head(PAGE, CHUNKED);
  for (const piece of ['cat', 'x'.repeat(1024)]) s.response.data(bytes(piece));
  s.response.end(PLAIN_ENDING);
  s.expect('client 200 chunked', 'client <cat>', 'client <page>', 'client end');
  assert.deepEqual(s.records[0].skippedFilters, [{ name: 'f', reason: 'it does not fit into buffer-limit' }]);
});

test('a filtered body whose end is unconfirmed gets no length', async () => {
  const s = await script(FILTERED);
  s.get();
  s.response.head(PAGE, UNTIL_CLOSE);
  s.response.data(bytes('cat'));
  s.response.end({ trailers: [], unconfirmed: true });
  await s.ended();
  s.expect('client 200 until-close', 'client <tiger>', 'client end unconfirmed');
});

test('a client that leaves during filtering is sent nothing more, and the memory is freed', async () => {
  const s = await script(FILTERED);
  s.get();
  s.response.head(PAGE, CHUNKED);
  s.response.data(bytes('cat'));
  s.response.end(PLAIN_ENDING);
  s.request.cancel();
  while (s.budget.used > 0) await nextTurn();
  s.expect('server cancel');
  assert.deepEqual(
    s.records.map(({ outcome, status }) => [outcome, status]),
    [['failed', 499]],
  );
});

test('a failure gets an error page until the response has begun, and then aborts it', async () => {
  for (const [rules, ending] of [
    [FILTERED, ['client 502 length', 'client <page>', 'client end']],
    [{}, ['client abort']],
  ] as const) {
    const s = await script(rules);
    s.get();
    s.response.head(PAGE, CHUNKED);
    s.expect(...(rules === FILTERED ? [] : ['client 200 chunked']));
    s.response.abort(new ExchangeError('bad-response'));
    s.expect('server cancel', 'client cancel', ...ending);
    assert.deepEqual(
      s.records.map(({ outcome, failure }) => [outcome, failure]),
      [['failed', 'bad-response']],
    );
  }
});

test('a request that the server may or may not have had gets no answer', async () => {
  const s = await script();
  s.get();
  s.response.abort(new UnansweredError('no-server-data'));
  s.expect('server cancel', 'client cancel', 'client abort');
});

test('silence is blamed on whoever is awaited', async () => {
  const steps = [
    ['connect-failed', () => {}],
    ['client-timeout', (s) => s.response.resume()],
    ['server-timeout', (s) => [s.response.resume(), s.request.end(PLAIN_ENDING)]],
  ] as const;
  for (const [failure, play] of steps) {
    const s = await script();
    s.begin('POST http://a.test/', CHUNKED);
    play(s);
    s.timeOut();
    assert.equal(s.records[0].failure, failure);
  }
});

test('interim responses and trailers pass the header actions', async () => {
  const s = await script({ actions: '{+crunch-incoming-cookies +crunch-outgoing-cookies}\n/' });
  s.begin('POST http://a.test/', CHUNKED);
  s.response.resume();
  s.request.end({ trailers: ['Cookie: a', 'Proxy-Authorization: b', 'Sum: 1'] });
  s.response.interim(responseHead(103));
  s.response.head(PAGE, CHUNKED);
  s.response.end({ trailers: ['Set-Cookie: a', 'Connection: close', 'Sum: 2'] });
  s.expect(
    'server POST chunked',
    'client resume',
    'server end Sum: 1',
    'client 103',
    'client 200 chunked',
    'client end Sum: 2',
  );
});

test('a tunnel is recorded when it opens, and each direction ends by itself', async () => {
  const s = await script();
  s.begin('CONNECT a.test:443');
  s.response.upgrade(CONNECTION_ESTABLISHED);
  assert.equal(s.records[0].outcome, 'tunnelled');
  s.request.end(PLAIN_ENDING);
  s.response.data(bytes('last'));
  s.response.end(PLAIN_ENDING);
  s.expect('server CONNECT none', 'client upgrade', 'server end', 'client <last>', 'client end');
  assert.deepEqual([s.records.length, s.timers.size], [1, 0]);
});

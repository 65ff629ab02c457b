import assert from 'node:assert/strict';
import { test } from 'node:test';
import { REQUEST_EDITS } from '../../support/action-cases.ts';
import { Rewriter, responseHead } from '../../support/rewriting.ts';

for (const [actions, lines, expected] of REQUEST_EDITS) {
  test(`{${actions}} on ${lines.join(' | ') || 'no headers'}`, async () => {
    assert.deepEqual((await Rewriter.forAll(actions)).sent(...lines), expected);
  });
}

const filtering = (job: string, config = '', more = '') =>
  Rewriter.forAll(`+client-header-filter{f} ${more}`, { filters: `CLIENT-HEADER-FILTER: f\n${job}`, config });

test('filters see an edited header but never an added one', async () => {
  const rewriter = await filtering('s/old/new/', '', '+hide-user-agent{old} +add-header{X-A: old}');
  assert.deepEqual(rewriter.sent('User-Agent: a'), ['User-Agent: new', 'X-A: old']);
});

test('a filter removes a line or makes several, but cannot end the head', async () => {
  assert.deepEqual((await filtering('s/^X-A.*//')).sent('X-A: 1', 'X-B: 2'), ['X-B: 2']);
  assert.deepEqual((await filtering('s/^X-A.*/$0\\r\\n\\r\\nX-B: 2\\0x/')).sent('X-A: 1'), ['X-A: 1', 'X-B: 2']);
});

test('a rewritten request line gives a new destination, under the old actions and Host', async () => {
  const rewriter = await Rewriter.of({
    actions: '{+client-header-filter{f}}\na.test\n{+block{No.}}\nb.test',
    filters: 'CLIENT-HEADER-FILTER: f\ns@^GET http://a.test/@POST http://b.test:81/new/@',
  });
  const { target, request } = rewriter.forwarded('http://a.test/x');
  assert.deepEqual([request.method, target.host, target.port, target.path], ['POST', 'b.test', 81, '/new/x']);
  assert(request.headers.includes('Host: a.test'));
});

for (const job of [
  's@http:@https:@',
  's@HTTP/1.1@HTTP/9@',
  's@^GET.*@@',
  's@^GET@CONNECT@',
  's@1\\.1$@$0\\r\\nX: y@',
]) {
  test(`the rewrite ${job} is refused`, async () => {
    assert.equal((await filtering(job)).answered('http://a.test/').head.reason, 'Malformed request after rewriting');
  });
}

test('inside a tunnel filters see a path, and may leave TLS', async () => {
  const rewriter = await filtering('s@^GET /plain@GET http://b.test/plain@\ns@^GET /old@GET /new@');
  rewriter.enterTunnel('a.test:443');
  assert.equal(rewriter.forwarded('/old', 'Host: a.test').target.url, 'https://a.test/new');
  assert.equal(rewriter.forwarded('/plain', 'Host: a.test').target.url, 'http://b.test/plain');
});

test('X-Filter: No switches filters off only where the config allows it', async () => {
  const lines = ['X-A: old', 'X-Filter: No'];
  assert.deepEqual((await filtering('s/old/new/', 'enable-remote-http-toggle 1')).sent(...lines), ['X-A: old']);
  assert.deepEqual((await filtering('s/old/new/')).sent(...lines), ['X-A: new', 'X-Filter: No']);
});

test('client-header-order puts the named headers first', async () => {
  const rewriter = await Rewriter.of({ config: 'client-header-order Host accept Connection' });
  const { headers } = rewriter.forwarded('http://a.test/', 'X-B: 1', 'Accept: a', 'X-A: 1', 'ACCEPT: b').request;
  assert.deepEqual(headers, ['Host: a.test', 'Accept: a', 'ACCEPT: b', 'Connection: close', 'X-B: 1', 'X-A: 1']);
});

test('an unknown expectation gets a 417', async () => {
  const rewriter = await Rewriter.of({});
  assert.equal(rewriter.status('http://a.test/', 'Expect: a miracle'), 417);
  assert.deepEqual(rewriter.sent('Expect: 100-Continue'), ['Expect: 100-Continue']);
});

test('TRACE and OPTIONS count their hops down, and end at the proxy', async () => {
  const rewriter = await Rewriter.of({});
  assert.equal(rewriter.forwarded('trace http://a.test/', 'Max-Forwards: 3').request.headers[0], 'Max-Forwards: 2');
  for (const hops of [0, 1]) assert.equal(rewriter.status('OPTIONS http://a.test/', `Max-Forwards: ${hops}`), 501);
});

test('requests that name no usable destination are refused with the cause', async () => {
  const rewriter = await Rewriter.of({});
  assert.match(rewriter.answered('/', 'Host: a.test').body, /accept-intercepted-requests/);
  assert.equal(rewriter.answered('ftp://a.test/').head.reason, 'Invalid request received from client');
  for (const line of [
    'https://a.test/',
    'a.test/',
    'http://a.test:0/',
    'CONNECT /',
    'http://a.test?x',
    'http://a@b@a.test/',
  ]) {
    assert.equal(rewriter.status(line), 400, line);
  }
});

test('an intercepted request goes to its Host', async () => {
  const rewriter = await Rewriter.of({ config: 'accept-intercepted-requests 1' });
  assert.equal(rewriter.forwarded('/x?y', 'Host: a.test:81').request.target, 'http://a.test:81/x?y');
  assert.equal(rewriter.forwarded('OPTIONS *', 'Host: a.test').target.path, '*');
  for (const headers of [[], ['Host: a.test/b'], ['Host: a"\t"b']]) {
    assert.equal(rewriter.answered('/', ...headers).head.reason, 'Bad request received from client');
  }
});

/** The config, the request's version and connection lines, the lines that go on, and whether the client may stay. */
const CONNECTIONS: [string, string, string[], string[], boolean][] = [
  ['', '1.1', [], ['Connection: close'], false],
  ['', '1.1', ['Connection: keep-alive', 'Keep-Alive: 5'], ['Connection: close'], false],
  ['', '1.1', ['Connection: Upgrade'], ['Connection: Upgrade'], false],
  ['keep-alive-timeout 30', '1.1', [], [], true],
  ['keep-alive-timeout 30', '1.1', ['Connection: TE, close'], ['Connection: TE, close'], false],
  ['keep-alive-timeout 30', '1.1', ['Keep-Alive: max=3, timeout=20'], ['Keep-Alive: max=3, timeout=20'], true],
  ['keep-alive-timeout 30', '1.1', ['Keep-Alive: 30', 'Keep-Alive: max=3'], [], true],
  ['keep-alive-timeout 30', '1.0', [], ['Connection: close'], false],
  ['keep-alive-timeout 30', '1.0', ['Connection: Keep-Alive'], ['Connection: Keep-Alive'], true],
  ['keep-alive-timeout 30\nconnection-sharing 1', '1.1', ['Connection: close'], [], false],
  ['keep-alive-timeout 30\nconnection-sharing 1', '1.0', ['Connection: close'], ['Connection: keep-alive'], false],
];

test("the connection headers follow Privoxy's rules", async () => {
  for (const [config, version, lines, expected, stays] of CONNECTIONS) {
    const rewriter = await Rewriter.of({ config });
    const { exchange, keepAlive } = rewriter.respond(
      responseHead(200),
      `GET http://a.test/ HTTP/${version}`,
      'Host: a.test',
      ...lines,
    );
    assert.deepEqual(
      [exchange.request.headers.slice(1), keepAlive],
      [expected, stays],
      `${config}, ${version}, ${lines}`,
    );
  }
});

test('the header log shows each edit and no password', async () => {
  const lines: string[] = [];
  const rewriter = await Rewriter.forAll('+hide-user-agent{x}', {}, { log: { header: (line) => lines.push(line) } });
  rewriter.sent('User-Agent: a', 'Proxy-Authorization: Basic c2VjcmV0');
  assert.deepEqual(lines, [
    'scan: User-Agent: a',
    'Replaced with: User-Agent: x',
    'scan: Proxy-Authorization: Basic ********',
    'Removing: Proxy-Authorization: Basic ********',
    'Adding: Host: a.test',
  ]);
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import zlib from 'node:zlib';
import { FAILURES, type Failure } from '../../../../runtime/message/failure.ts';
import { findHeader } from '../../../../runtime/message/head.ts';
import { errorResponse } from '../../../../runtime/pipeline/responses/errors.ts';
import { Rewriter } from '../../../support/rewriting.ts';

const blocked = async (actions: string, config = '', line = 'http://a.test/', ...headers: string[]) =>
  (await Rewriter.forAll(`+block{Because.} ${actions}`, { config })).answered(line, ...headers);

test('the block page gives the reason, the rule and a way on', async () => {
  const rewriter = await Rewriter.of({ actions: '{+block{Werbung für dich.}}\nb.test\n.a.test/ad' });
  const { head, body } = rewriter.answered('http://me:secret@a.test/ad?x&y');
  const page = Buffer.from(body, 'latin1').toString();
  assert.deepEqual(head, {
    version: 'HTTP/1.1',
    status: 403,
    reason: 'Request blocked by Privoxy',
    headers: [
      `Content-Length: ${body.length}`,
      'Date: Mon, 21 Dec 2026 12:00:00 GMT',
      'Content-Type: text/html; charset=utf-8',
      'Cache-Control: no-cache',
      'Last-Modified: Wed, 08 Jun 1955 12:00:00 GMT',
      'Expires: Sat, 17 Jun 2000 12:00:00 GMT',
      'Pragma: no-cache',
    ],
  });
  assert.match(page, /Werbung für dich\..*a\.action, line 3: <code>\.a\.test\/ad</);
  assert.match(page, /href="http:\/\/a\.test\/PRIVOXY-FORCE\/ad\?x&amp;y"/);
  assert.doesNotMatch(page, /secret/);
});

test('a URL and a reason stay text', async () => {
  const rewriter = await Rewriter.forAll('+block{<b>"x"</b>}');
  const { body } = rewriter.answered('http://"><i>.test/"><script>\xff');
  assert.doesNotMatch(body, /<b>|<i>|<script/);
  assert.match(body, /&lt;b&gt;&quot;x&quot;/);
});

test('a blocked image is a PNG or a redirect, and the page without set-image-blocker', async () => {
  for (const [kind, size] of [
    ['pattern', 4],
    ['BLANK', 1],
  ] as const) {
    const { head, body } = await blocked(`+handle-as-image +handle-as-empty-document +set-image-blocker{${kind}}`);
    const png = Buffer.from(body, 'latin1');
    assert.deepEqual([head.status, findHeader(head.headers, 'content-type')], [403, 'image/png']);
    assert.deepEqual([png.toString('latin1', 1, 4), png.readUInt32BE(16), png.readUInt32BE(20)], ['PNG', size, size]);
  }
  const { head } = await blocked('+handle-as-image +set-image-blocker{http://b.test/i.png}');
  assert.deepEqual([head.status, head.headers[0]], [302, 'Location: http://b.test/i.png']);
  assert.match((await blocked('+handle-as-image')).body, /Because\./);
});

test('an empty document is one space, of the overwritten type, and 200 on request', async () => {
  const actions = '+handle-as-empty-document +content-type-overwrite{text/javascript}';
  const { head, body } = await blocked(actions);
  assert.deepEqual([head.status, findHeader(head.headers, 'content-type'), body], [403, 'text/javascript', ' ']);
  assert.equal((await blocked(actions, 'handle-as-empty-doc-returns-ok 1')).head.status, 200);
  assert.equal((await blocked(actions, 'handle-as-empty-doc-returns-ok 1', 'CONNECT a.test:443')).head.status, 403);
});

test("a block keeps the client's version, and has no body for HEAD", async () => {
  const response = await blocked('', '', 'HEAD http://a.test/ HTTP/1.0');
  assert.deepEqual([response.head.version, response.body], ['HTTP/1.0', '']);
  assert.notEqual(findHeader(response.head.headers, 'content-length'), '0');
});

test('CORS and compression apply to local pages', async () => {
  const config = 'cors-allowed-origin http://b.test\nenable-compression 1';
  const { head, body } = await blocked('', config, 'http://a.test/', 'Accept-Encoding: deflate');
  assert.equal(findHeader(head.headers, 'access-control-allow-origin'), 'http://b.test');
  assert.equal(findHeader(head.headers, 'content-length'), `${body.length}`);
  assert.match(zlib.inflateSync(Buffer.from(body, 'latin1')).toString(), /Because\./);
});

test('every error names its cause as text, and states its length', async () => {
  const exchange = (await Rewriter.of({ config: 'keep-alive-timeout 5' })).forwarded('http://a.test/');
  for (const failure of Object.keys(FAILURES) as Failure[]) {
    for (const { head, body, outcome } of [
      errorResponse(failure, '<why>', exchange),
      errorResponse(failure, '<why>'),
    ]) {
      const isPage = findHeader(head.headers, 'content-type')?.startsWith('text/html');
      assert(body.includes(isPage ? '&lt;why&gt;' : '<why>'), failure);
      assert.equal(findHeader(head.headers, 'content-length'), `${body.length}`);
      assert.equal(outcome, 'failed');
    }
  }
  assert.match(findHeader(errorResponse('password-required').head.headers, 'proxy-authenticate') ?? '', /^Basic /);
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { formatHeaderDate, parseHeaderDate } from '../../../runtime/message/dates.ts';
import { RESPONSE_EDITS } from '../../support/action-cases.ts';
import { Rewriter, responseHead } from '../../support/rewriting.ts';

for (const [actions, line, expected] of RESPONSE_EDITS) {
  test(`{${actions}} on ${line}`, async () => {
    assert.deepEqual((await Rewriter.forAll(actions)).received(line), expected ? [expected] : []);
  });
}

test('dates are read in the forms that Privoxy knows', () => {
  const read = (text: string) => {
    const seconds = parseHeaderDate(text);
    return seconds === undefined ? undefined : formatHeaderDate(seconds);
  };
  for (const text of ['Thu, 4 Oct 2007 09:56:35 GMT', 'thursday, 04-oct-07 09:56:35', 'Thu Oct  4 09:56:35 2007']) {
    assert.equal(read(text), 'Thu, 04 Oct 2007 09:56:35 GMT', text);
  }
  assert.equal(read('Wed, 31-Dec-69 23:59:59 GMT'), 'Wed, 31 Dec 1969 23:59:59 GMT');
  for (const text of ['', '2007-10-04', 'Thu, 1 Jan 123456789 00:00:00 GMT', 'Thu, 04 Oct 2007 24:00:00 GMT']) {
    assert.equal(read(text), undefined, text);
  }
});

test('a second Content-Type goes only where content filters are on', async () => {
  const lines = ['Content-Type: image/png', 'Content-Type: text/html'];
  assert.deepEqual((await Rewriter.forAll('')).received(...lines), lines);
  assert.deepEqual((await Rewriter.forAll('+deanimate-gifs{last}')).received(...lines), [lines[0]]);
});

test('downgrade-http-version works in both directions', async () => {
  const rewriter = await Rewriter.forAll('+downgrade-http-version');
  const outcome = rewriter.respond(responseHead(200));
  assert.equal(rewriter.forwarded('http://a.test/').request.version, 'HTTP/1.0');
  assert.equal(outcome.kind === 'stream' && outcome.head.version, 'HTTP/1.0');
});

test('a filter may rewrite the status line, but not break it', async () => {
  const filters = 'SERVER-HEADER-FILTER: f\ns/ 404 .*/ 200 Fine/\ns/ 500 / five /';
  const rewriter = await Rewriter.forAll('+server-header-filter{f}', { filters });
  const [mended, broken] = [404, 500].map((status) => rewriter.respond(responseHead(status)));
  assert.deepEqual(mended.kind === 'stream' && [mended.head.status, mended.head.reason], [200, 'Fine']);
  assert.equal(broken.kind === 'answer' && broken.response.head.status, 502);
});

test('the client stays connected only if it, the config and the server agree', async () => {
  const rewriter = await Rewriter.of({ config: 'keep-alive-timeout 30' });
  const after = (server: string[], ...client: string[]) => {
    const outcome = rewriter.respond(responseHead(200, ...server), 'http://a.test/', ...client);
    return outcome.kind === 'stream' && [outcome.keepAlive, ...outcome.head.headers];
  };
  assert.deepEqual(after(['Content-Length: 1']), [true, 'Content-Length: 1', 'Proxy-Connection: keep-alive']);
  assert.deepEqual(after(['Connection: close']), [false, 'Connection: close']);
  assert.deepEqual(after(['Connection: keep-alive'], 'Connection: close'), [false, 'Connection: close']);
  assert.deepEqual(after(['Connection: Upgrade'], 'Connection: close'), [false, 'Connection: Upgrade']);
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { findHeader } from '../../../runtime/message/head.ts';
import type { StateChange } from '../../../runtime/pipeline/exchange/proxy-state.ts';
import { REDIRECTS } from '../../support/action-cases.ts';
import { Rewriter } from '../../support/rewriting.ts';

for (const [actions, path, expected] of REDIRECTS) {
  test(`{${actions}} on ${path}`, async () => {
    const outcome = (await Rewriter.forAll(actions)).request(`http://a.test${path}`);
    assert.equal(
      outcome.kind === 'answer' ? findHeader(outcome.response.head.headers, 'location') : undefined,
      expected,
    );
  });
}

test('a block beats a redirect, and the built-in pages beat both', async () => {
  const actions = '+block{No.} +redirect{http://b.test/}';
  const rewriter = await Rewriter.forAll(actions);
  assert.deepEqual([rewriter.status('http://a.test/'), rewriter.status('http://p.p/')], [403, 200]);
  assert.equal(
    (await Rewriter.forAll(actions, { config: 'allow-cgi-request-crunching 1' })).status('http://p.p/'),
    403,
  );
});

test('the force prefix lifts a block, but not the header actions', async () => {
  const rewriter = await Rewriter.of({ actions: '{+block{No.} +add-header{X-A: 1}}\na.test/ad' });
  const { request, target } = rewriter.forwarded('http://a.test/PRIVOXY-FORCE/ad');
  assert.deepEqual([request.target, target.path], ['http://a.test/ad', '/ad']);
  assert(request.headers.includes('X-A: 1'));
  assert.equal(rewriter.forwarded('http://a.test/PRIVOXY-FORCE.evil.test/').target.url, 'http://a.test/.evil.test/');
});

test('with enforce-blocks nothing forces a request', async () => {
  const rewriter = await Rewriter.forAll('+block{No.}', { config: 'enforce-blocks 1' });
  assert.equal(rewriter.status('http://a.test/PRIVOXY-FORCE/'), 403);
  assert.doesNotMatch(rewriter.answered('http://a.test/').body, /PRIVOXY-FORCE/);
});

test('limit-connect refuses other ports, even under inspection', async () => {
  const rewriter = await Rewriter.forAll('+limit-connect{443,8000-8080} +https-inspection');
  assert.deepEqual(
    ['a.test:443', 'a.test:8080', 'a.test:22', 'http://a.test:22/'].map((to) => rewriter.status(`CONNECT ${to}`)),
    [undefined, undefined, 403, 403],
  );
  assert.equal(rewriter.status('http://a.test:22/'), undefined);
});

test('an inspected CONNECT is let in, and the requests inside it are judged', async () => {
  const rewriter = await Rewriter.of({ actions: '{+block{No.}}\n.test\n{+https-inspection}\na.test' });
  assert.deepEqual(
    ['a.test', 'b.test', 'p.p', 'c.example'].map((host) => rewriter.request(`CONNECT ${host}:443`).kind),
    ['inspect', 'answer', 'inspect', 'forward'],
  );
  rewriter.enterTunnel('a.test:443');
  assert.match(rewriter.answered('/x', 'Host: a.test').body, /href="https:\/\/a\.test\/PRIVOXY-FORCE\/x"/);
});

const trust = '~.good.test\n+ref.test\nbad.good.test\nnever.test';

test('the last matching line of the trust file decides', async () => {
  const rewriter = await Rewriter.of({ trust });
  assert.deepEqual(
    ['good.test', 'ref.test', 'bad.good.test', 'other.test'].map((host) => rewriter.status(`http://${host}/`)),
    [undefined, undefined, 403, 403],
  );
  assert.equal(rewriter.status('http://never.test/', 'Referer: http://ref.test/'), 403);
  assert.equal(rewriter.status('http://other.test/', 'Referer: http://good.test/'), 403);
  assert.match(rewriter.answered('http://other.test/').body, /<code>ref\.test<\/code>/);
});

test('a trusted referrer vouches for a site from then on, but never for a wildcard', async () => {
  const rewriter = await Rewriter.of({ trust });
  const learnt: StateChange[] = [];
  rewriter.environment.state.onChange((change) => learnt.push(change));
  for (const url of ['http://New.test/x', 'http://home.test:81/~ann/x', 'http://*/', 'http://.test/']) {
    rewriter.forwarded(url, 'Referer: http://ref.test/a\\');
  }
  const referrer = 'http://ref.test/a%5C';
  assert.deepEqual(learnt, [
    { kind: 'trust', site: 'new.test', referrer },
    { kind: 'trust', site: 'home.test:81/~ann/', referrer },
  ]);
  const urls = ['new.test:8/', 'home.test:81/~ann/y', 'home.test:81/~bob/', 'home.test/~ann/'];
  assert.deepEqual(
    urls.map((url) => rewriter.status(`http://${url}`)),
    [undefined, undefined, 403, 403],
  );
});

test('each crunch is logged with its cause and without a password', async () => {
  const lines: string[] = [];
  const actions = '{+block{No.}}\na.test\n{+redirect{http://c.test/}}\nb.test';
  const rewriter = await Rewriter.of({ actions }, { log: { crunch: (line) => lines.push(line) } });
  for (const url of ['http://me:secret@a.test/', 'http://b.test/', 'http://c.test/']) rewriter.request(url);
  assert.deepEqual(lines, ['Blocked: http://me:********@a.test/', 'Redirected: http://b.test/']);
});

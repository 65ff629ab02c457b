import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runRequestTaggers } from '../../../runtime/engine/tagging.ts';
import { parseTarget } from '../../../runtime/message/target.ts';
import { handleRequestBody } from '../../../runtime/pipeline/steps.ts';
import { Rewriter, responseHead } from '../../support/rewriting.ts';

const filters = `CLIENT-HEADER-TAGGER: x
s/^X-\\w: //
CLIENT-HEADER-TAGGER: second
s/^X-\\w: (.*)/second $1/
SERVER-HEADER-TAGGER: type
s/^Content-Type: //
CLIENT-BODY-TAGGER: word
s/.*(stop|swap).*/$1/s
CLIENT-BODY-FILTER: swap
s/swap/swapped/
FILTER: any
s/a/b/`;

const tagging = (actions: string, start = '+client-header-tagger{x}', config = '') =>
  Rewriter.forAll(start, { actions, filters, config });

test('empty, repeated and suppressed tags are dropped', async () => {
  const rewriter = await tagging('', '+client-header-tagger{x} +suppress-tag{no}');
  const { tags } = rewriter.forwarded('http://a.test/', 'X-A: one', 'X-B: ', 'X-C: one', 'X-D: no', 'X-E: No');
  assert.deepEqual(tags, ['one', 'No']);
});

test('the later tag wins, whatever the order of the file', async () => {
  const rewriter = await tagging('{+block{No.}}\nTAG:^bad\n{-block}\nTAG:^good');
  assert.equal(rewriter.status('http://a.test/', 'X-A: good', 'X-B: bad'), 403);
  assert.equal(rewriter.status('http://a.test/', 'X-A: bad', 'X-B: good'), undefined);
});

test('a tagger that a tag switches on sees that line and the later ones', async () => {
  const rewriter = await tagging('{+client-header-tagger{second} -client-header-tagger{x}}\nTAG:^go$');
  const { tags } = rewriter.forwarded('http://a.test/', 'X-A: early', 'X-B: go', 'X-C: late');
  assert.deepEqual(tags, ['early', 'go', 'second go', 'second late']);
});

test('a negative pattern comes after the tags, and names its rule on the block page', async () => {
  const rewriter = await tagging('{+block{No key.}}\nNO-REQUEST-TAG:^key\n{-block}\nTAG:^other');
  assert.equal(rewriter.status('http://a.test/', 'X-A: key'), undefined);
  assert.match(rewriter.answered('http://a.test/', 'X-A: other').body, /a\.action, line 4/);
});

test('while toggled off a negative pattern edits headers but does not block', async () => {
  const rewriter = await tagging(
    '{+block{No.} +add-header{X-A: 1}}\nNO-REQUEST-TAG:x',
    '+add-header{X-B: 1}',
    'toggle 0',
  );
  assert.deepEqual(rewriter.sent(), ['X-A: 1']);
});

test("a response's tag can block, redirect or switch a filter on", async () => {
  const rewriter = await tagging(
    '{+block{No.}}\nTAG:^video\n{+redirect{http://b.test/}}\nTAG:^audio\n{+filter{any}}\nTAG:css$',
    '+server-header-tagger{type}',
  );
  const outcomeFor = (type: string) => {
    const outcome = rewriter.respond(responseHead(200, `Content-Type: ${type}`));
    return outcome.kind === 'answer' ? outcome.response.head.status : outcome.kind;
  };
  assert.deepEqual(['video/x', 'audio/x', 'text/css', 'text/html'].map(outcomeFor), [403, 302, 'buffer', 'stream']);
});

test("NO-RESPONSE-TAG sees the request's tags too", async () => {
  const rewriter = await tagging('{+block{No.}}\nNO-RESPONSE-TAG:^key');
  assert.equal(rewriter.respond(responseHead(200), 'http://a.test/', 'X-A: key').kind, 'stream');
  assert.equal(rewriter.respond(responseHead(200)).kind, 'answer');
});

test("a body's tag can block, or switch a body filter on", async () => {
  const rewriter = await tagging(
    '{+block{No.}}\nTAG:stop\n{+client-body-filter{swap}}\nTAG:swap',
    '+client-body-tagger{word}',
  );
  const post = async (body: string) => {
    const exchange = rewriter.forwarded('POST http://a.test/', `Content-Length: ${body.length}`);
    const outcome = await handleRequestBody(exchange, Buffer.from(body));
    return outcome.kind === 'answer' ? outcome.response.head.status : outcome.body.toString();
  };
  assert.deepEqual([await post('a stop'), await post('a swap'), await post('a')], [403, 'a swapped', 'a']);
});

test('only a request body of a stated length within the limit is read', async () => {
  const rewriter = await tagging('', '+client-body-filter{swap}', 'buffer-limit 1');
  const lines = ['Content-Length: 1024', 'Content-Length: 1025', 'Content-Length: 0', 'Transfer-Encoding: chunked'];
  assert.deepEqual(
    lines.map((line) => rewriter.request('POST http://a.test/', line).kind),
    ['read-body', 'forward', 'forward', 'forward'],
  );
});

test('among many taggers just those that match make tags, in their order', async () => {
  const numbers = Array.from({ length: 200 }, (_, index) => 199 - index);
  const rewriter = await Rewriter.forAll(numbers.map((n) => `+client-header-tagger{t${n}}`).join(' '), {
    filters: numbers.map((n) => `CLIENT-HEADER-TAGGER: t${n}\ns/.*<word${n}>.*/${n}/`).join('\n'),
  });
  assert.deepEqual(rewriter.forwarded('http://a.test/', 'X-A: <word7> <word70>', 'X-B: <word99>').tags, [
    '70',
    '7',
    '99',
  ]);
});

test('a head on whose every line a regex runs away is refused', async () => {
  const lines = Array.from({ length: 1000 }, (_, index) => `X-${index}: ${'x'.repeat(60)}!y`);
  for (const kind of ['client-header-tagger', 'client-header-filter']) {
    const rewriter = await Rewriter.forAll(`+${kind}{f}`, { filters: `${kind.toUpperCase()}: f\ns/(x+x+)+\\1y//` });
    assert.throws(() => rewriter.request('http://a.test/', ...lines), /took too long/);
  }
});

test('taggers run without a proxy too', async () => {
  const { ruleset } = (await tagging('{+block{No.}}\nTAG:^bad')).environment;
  const target = parseTarget('http://a.test/');
  assert(target);
  const { actions, tags } = runRequestTaggers(ruleset, ruleset.actionsFor(target), target, ['X-A: bad']);
  assert.deepEqual([actions.on.block, tags], ['No.', ['bad']]);
});

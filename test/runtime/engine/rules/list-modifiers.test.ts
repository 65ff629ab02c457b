import assert from 'node:assert/strict';
import { test } from 'node:test';
import { requestOf } from '../../../support/list-requests.ts';
import { rulesetOf } from '../../../support/rules.ts';

async function modifiersOf(rules: string[], files = {}) {
  const ruleset = await rulesetOf({ list: `[Adblock]\n${rules.join('\n')}\n`, ...files });
  return (request: string) => ruleset.decide(...requestOf(request)).modifiers;
}
const values = (found) => found.map(({ value }) => value);

test('stand-ins come by priority, and an exception cancels one or all', async () => {
  const of = await modifiersOf([
    '/x.js$redirect=noop.js',
    '||a.test^$redirect-rule=other.js:5',
    '||a.test^$redirect-rule=last.js:-1',
    '@@||b.a.test^$redirect-rule=other.js',
    '@@||c.a.test^$redirect-rule',
    '||d.test^$mp4',
  ]);
  assert.deepEqual(values(of('http://a.test/x.js').standIns()), ['other.js', 'noop.js', 'last.js']);
  assert.deepEqual(values(of('http://b.a.test/x.js').standIns()), ['noop.js', 'last.js']);
  assert.deepEqual(of('http://c.a.test/x.js').standIns(), []);
  assert.deepEqual(of('http://d.test/ dest:video').standIns(), [
    { value: 'noop-1s.mp4', rule: { file: 'list', line: 7, pattern: '||d.test^$mp4' } },
  ]);
});

test('removeparam removes by name, by regex or all, and leaves the rest as it was sent', async () => {
  const of = await modifiersOf([
    '$removeparam=utm',
    '$removeparam=/^ref=a b{1,2}$/i',
    '||all.test^$removeparam',
    '||keep.test^$removeparam=~id',
    '@@||ok.test^$removeparam=utm',
    '@@||off.test^$removeparam',
    '||off.test^$removeparam=x,important',
    '@@||plain.test^',
    '@@||page.test^$document',
  ]);
  const cleaned = {
    'http://a.test/?utm=1&UTM=%41+&utm&b dest:document': 'http://a.test/?UTM=%41+&b',
    'http://a.test/?ref=A%20b method:POST': 'http://a.test/',
    'http://a.test/?ref=c&&x': undefined,
    'http://all.test/x?a=1&b': 'http://all.test/x',
    'http://keep.test/?a=1&id=2': 'http://keep.test/?id=2',
    'http://ok.test/?utm=1': undefined,
    'http://off.test/?utm=1&x=2': 'http://off.test/?utm=1',
    'http://plain.test/?utm=1': 'http://plain.test/',
    'http://a.test/?utm=1 page:page.test': undefined,
  };
  for (const [request, url] of Object.entries(cleaned)) assert.equal(of(request).cleanUrl()?.value, url, request);
});

test('policies accumulate, and one that reports is refused', async () => {
  const of = await modifiersOf([
    "||a.test^$csp=script-src 'self'",
    "$csp=img-src 'none' ; frame-src 'none',domain=a.test",
    '||a.test^$csp=default-src *; report-uri //spy.test',
    "@@||b.a.test^$csp=script-src 'self'",
    '||c.test^$inline-script',
    '||c.test^$permissions=camera=()|usb=()',
  ]);
  const both = ["script-src 'self'", "img-src 'none' ; frame-src 'none'"];
  assert.deepEqual(values(of('http://a.test/ dest:document').csp()), both);
  assert.deepEqual(values(of('http://a.test/ accept:text/html page:z.test').csp()), both);
  assert.deepEqual(values(of('http://b.a.test/ dest:document').csp()), both.slice(1));
  assert.deepEqual(values(of('http://z.test/ dest:document page:a.test').csp()), []);
  assert.deepEqual(values(of('http://c.test/ dest:iframe').csp()), ["script-src 'unsafe-eval' * blob: data:"]);
  assert.deepEqual(values(of('http://c.test/ dest:document').permissions()), ['camera=(), usb=()']);
});

test("hiding exceptions match the frame's own URL", async () => {
  const of = await modifiersOf([
    '@@||a.test^$ghide',
    '@@*$shide,1p,domain=b.test',
    '@@||c.test/x$elemhide,script',
    '@@||d.test^$doc',
  ]);
  const hiding = (request: string) => Object.values(of(request).hiding()).join();
  assert.deepEqual(
    ['http://a.test/', 'http://b.test/ dest:iframe page:a.test', 'http://c.test/x', 'http://c.test/y'].map(hiding),
    ['false,true', 'true,false', 'false,false', 'true,true'],
  );
  assert.deepEqual(
    [
      'http://d.test/ dest:document',
      'http://a.test/ dest:iframe page:d.test',
      'http://a.test/ dest:document page:d.test',
    ].map((request) => of(request).documentException()?.line),
    [5, 5, undefined],
  );
});

test('header= blocks by a response header, unless an exception or a later actions file says otherwise', async () => {
  const of = await modifiersOf(
    [
      '/a$header=Via',
      '/b$header=server:Ad*(1?)',
      '/c$header=etag:/^W\\/\\d{1,2}$/,script',
      '/d$header=via:~good',
      '@@||ok.test^',
      '@@||h.test^$header=x',
    ],
    { 'user.action': '{-block}\nmine.test\n' },
  );
  const cases: [string, string[], number | undefined][] = [
    ['http://x.test/a', ['VIA: 1'], 2],
    ['http://x.test/a', ['X: 1'], undefined],
    ['http://x.test/a dest:document', ['Via: 1'], undefined],
    ['http://x.test/b', ['Server: my adserver (12)'], 3],
    ['http://x.test/b', ['Server: adserver 12'], undefined],
    ['http://x.test/c dest:script', ['ETag: W/12'], 4],
    ['http://x.test/c dest:script', ['ETag: w/12'], undefined],
    ['http://x.test/d', ['Via: bad'], 5],
    ['http://x.test/d', ['Via: good'], undefined],
    ['http://x.test/d', [], undefined],
    ['http://ok.test/a', ['Via: 1'], undefined],
    ['http://h.test/a', ['Via: 1', 'X: 1'], undefined],
    ['http://mine.test/a', ['Via: 1'], undefined],
  ];
  for (const [request, headers, line] of cases)
    assert.equal(of(request).blockedByHeaders(headers)?.line, line, `${request} ${headers}`);
});

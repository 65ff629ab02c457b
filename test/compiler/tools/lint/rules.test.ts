import assert from 'node:assert/strict';
import { test } from 'node:test';
import { applyFixes } from '../../../../compiler/tools/lint/apply-fixes.ts';
import { blocking, filtering } from '../../../../compiler/tools/lint/rule.ts';
import { checkFiles } from '../../../support/check.ts';
import type { Files } from '../../../support/temp-folder.ts';

const codesOf = async (files: Files) => (await checkFiles(files)).codes;

/** The second line of a one-file example, after its fixes. */
async function fixedLine(files: Files) {
  const text = Buffer.from(Object.values(files)[0]).toString('latin1');
  return applyFixes(text, (await checkFiles(files)).diagnostics).text.split('\n')[1];
}

const CORRECT_PATTERNS = String.raw`/
.
:8080
.example.com:80,8000-
ad*.example.
ad[0-9]?.example.com
ads[a\-z].example
_dmarc.example.com
<::1>:81
<2001:db8:*>
<fe80::1%eth0>
10.0.0.
xn--bcher-kva.example
PCRE-HOST-PATTERN:^(a|b)\.example$
/(.*/)?ads?/
/.*\.jpe?g$
/.*\.html?
/.*\?&?id=
/(a$|b)c?/x
/[^ ]*x\$y
/a(^|b)
/promo|^/ads
/(é|%C3%A9)
/a\#b
example.com//images/
a.example # a comment
b.example# another
c.example#--------
TAG:^Content-Type: text/html`;

test('correct patterns get neither a warning nor a note', async () => {
  assert.equal((await checkFiles(blocking(CORRECT_PATTERNS))).show(), '');
});

test('correct jobs get neither', async () => {
  const jobs = String.raw`s/(a)(b)/$2\40/
s/a/\1/
s/(a)/\1/T
s/a/b/ g
s/x/$host/D
s/café/tea/
s/caf\xe9/tea/
s|<img [^>]*src="[^"]*ads[^"]*"[^>]*>||gi`;
  assert.equal((await checkFiles(filtering(jobs))).show(), '');
});

for (const [written, code, fixed = written] of [
  ['.ads\\.example\\.com/a\\.js', 'escaped-host', '.ads.example.com/a\\.js'],
  ['ads\\-1\\.example:81/a\\#b  # why', 'escaped-host', 'ads-1.example:81/a\\#b  # why'],
  ['\\.', 'escaped-host'],
  ['.*\\.', 'escaped-host'],
  ['ads\\d\\.example', 'escaped-host'],
  ['ads\\.example##.box', 'escaped-host'],
  ['||ads.example.com^', 'adblock-syntax', '.ads.example.com'],
  ['ads.example.com^', 'adblock-syntax', 'ads.example.com'],
  ['@@||ads.example.com^', 'adblock-syntax'],
  ['||ads.example.com^$third-party', 'adblock-syntax'],
  ['https://example.com:8443/x', 'scheme-in-pattern', 'example.com:8443/x'],
  ['://banner.', 'scheme-in-pattern', 'banner.'],
  ['http://*', 'scheme-in-pattern'],
  ['http:///ads', 'scheme-in-pattern'],
  ['0.0.0.0 ads.example.com', 'blank-in-host', 'ads.example.com'],
  ['a.example b.example', 'blank-in-host'],
  ['[::1]:81/x', 'broken-host-class', '<::1>:81/x'],
  ['.Bücher.example/x', 'unicode-host', '.xn--bcher-kva.example/x'],
  ['a.example:90-80', 'impossible-port'],
  ['a.example:70000', 'impossible-port'],
  ['/^ads', 'impossible-path'],
  ['/ads$script', 'impossible-path'],
  ['/my ads', 'impossible-path'],
  ['example.com/#/ads', 'cut-at-hash'],
  ['/ad.js?id=', 'unescaped-question-mark', '/ad.js\\?id='],
  ['/collect?', 'unescaped-question-mark'],
]) {
  test(`${written} is ${code}, and ${fixed === written ? 'has no fix' : `becomes ${fixed}`}`, async () => {
    assert.deepEqual(await codesOf(blocking(written)), [code]);
    assert.equal(await fixedLine(blocking(written)), fixed);
  });
}

test('no fix turns a dead URL pattern into a tag pattern', async () => {
  const { diagnostics } = await checkFiles(blocking('http://TAG:', 'http://tag:80/'));
  assert.deepEqual(
    diagnostics.map(({ fix }) => fix),
    [undefined, undefined],
  );
});

test('a backslash reference is fixed, unless a digit would join its number', async () => {
  assert.equal(await fixedLine(filtering('s/(a)(b)/\\2-\\1/')), 's/(a)(b)/$2-$1/');
  assert.equal(await fixedLine(filtering('s/(a)/\\10/')), 's/(a)/\\10/');
});

test('forwarding lines and the trust file are linted too', async () => {
  const files = {
    config: 'forward-socks5 .example\\.onion 127.0.0.1:9050 .\ntrustfile trust\n',
    trust: '~http://a.example\n',
  };
  assert.deepEqual(await codesOf(files), ['escaped-host', 'scheme-in-pattern']);
  assert.equal(await fixedLine({ trust: '~a.example\n+http://b.example\n' }), '+b.example');
});

for (const [title, text, isOverruled] of [
  ['a wider host', '{+block{x}}\nads.a.example\n{-block}\n.a.example', true],
  ['every URL', '{-block}\na.example:81/x\n{+block{x}}\n/', true],
  ['a cleared list', '{+add-header{A: 1}}\na.example\n{-add-header}\na.example', true],
  ['an exception after its rule', '{+block{x}}\n.a.example\n{-block}\nwww.a.example', false],
  ['a host that only ends alike', '{+block{x}}\nbad.example\n{-block}\n.ad.example', false],
  ['a host that is open at its end', '{+block{x}}\n.a.example.\n{-block}\n.a.example', false],
  ['another port', '{+block{x}}\na.example\n{-block}\na.example:81', false],
  ['another reason', '{+block{x}}\na.example\n{+block{y}}\n.example', false],
  ['one action of two', '{+prevent-compression +force-text-mode}\na.example\n{-force-text-mode}\n/', false],
] as const) {
  test(`${title} ${isOverruled ? 'overrules' : 'does not overrule'}`, async () => {
    assert.deepEqual(await codesOf({ 'a.action': text }), isOverruled ? ['overruled'] : []);
  });
}

test('a header job may look for a line break that another one inserts', async () => {
  assert.deepEqual(await codesOf(filtering('s/^A:.*/$0\\r\\nB: 1/\ns/\\r\\nB:/\\r\\nC:/', 'CLIENT-HEADER-FILTER')), []);
});

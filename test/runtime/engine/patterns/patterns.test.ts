import assert from 'node:assert/strict';
import { test } from 'node:test';
import { rulesOf } from '../../../support/rules.ts';

/** A pattern, URLs that it matches, and URLs that it misses. All as Privoxy 3.0.34 has it. */
const PATTERNS: [string, string, string][] = [
  ['a.test', 'a.test A.TEST. .a.test a..test u:p@a.test a.test:81/x', 'b.a.test a.test.x aa.test'],
  ['.a.test', 'a.test b.c.a.test', 'ba.test a.test.x'],
  ['a.test.', 'a.test a.test.evil.x', 'b.a.test'],
  ['.ads.', 'ads x.ads.y.z', 'xads.y'],
  ['.', 'a b.test', ''],
  ['*.test', 'x.test', 'test a.b.test'],
  ['.*.test', 'a.b.test', 'test'],
  ['ad?.test', 'ads.test', 'ad.test adss.test'],
  ['[^a].test', 'a.test', 'b.test'],
  ['[-c].test', 'b.test', 'd.test'],
  ['[a-].test', '', 'a.test'],
  ['*aab', 'aab xaab', 'aaab'],
  ['*aa', 'aa', 'aaa'],
  ['*a[0-9]', 'a1', 'aa1'],
  ['a**', 'ab', 'a'],
  ['<::1>:81', '[::1]:81', '[::1] [0:0:0:0:0:0:0:1]:81'],
  ['<2001:db8:*>', '[2001:DB8::7]', '[2001:db9::7]'],
  ['PCRE-HOST-PATTERN:a\\.test', 'xa.test a.test.', 'a.test.x'],
  ['PCRE-HOST-PATTERN:^a\\.test$', 'A.test', 'a.test.'],
  ['PCRE-HOST-PATTERN:^a|b', 'ax.test x.b', 'xa.test'],
  [':81,90-92,8000-', 'a:81 a:91 a:65535', 'a a:93'],
  [':-81', 'a', 'a:82'],
  [':80x', 'a', 'a:81'],
  ['a:', '', 'a'],
  ['http://a.test/', '', 'a.test'],
  ['/a|b', 'h/ax h/xxb', 'h/xa'],
  ['/*x', 'h///x', 'h/ax'],
  ['/a$', 'h/A', 'h/a?x h/%61'],
  ['a.test/$', 'a.test a.test/', 'a.test/x'],
  ['/(?:(*PRUNE).*?/)?promo\\.', 'h/a/promo.js', 'h/apromo.js'],
];

for (const [pattern, hits, misses] of PATTERNS) {
  test(`the pattern ${pattern}`, async () => {
    const rules = await rulesOf({ 'a.action': `{+block{Hit.}}\n${pattern}\n` });
    const urls = `${hits} ${misses}`.split(' ').filter(Boolean);
    assert.equal(urls.filter((url) => rules.decide(`http://${url}`).actions.block).join(' '), hits);
  });
}

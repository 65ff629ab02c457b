import assert from 'node:assert/strict';
import { test } from 'node:test';
import { getDomain } from 'tldts';
import { publicSuffixSection } from '../../../../compiler/model/lists/public-suffix-list.ts';
import { readSections } from '../../../../runtime/engine/bundle/read-sections.ts';
import { readUrl } from '../../../../runtime/engine/decide.ts';
import { PublicSuffixes } from '../../../../runtime/engine/lists/public-suffixes.ts';
import { parseTunnelTarget } from '../../../../runtime/message/target.ts';
import { bundleOf, compileFiles, rulesetOf, rulesOf } from '../../../support/rules.ts';

const adblock = (rules: string) => `[Adblock]\n${rules.replaceAll(' ', '\n')}\n`;

/** `URL`, then any of `dest:TYPE`, `page:HOST`, `accept:TYPE`, `origin:HOST`, `method:NAME`. No scheme means a tunnel. */
function isBlocked(ruleset, request: string) {
  const [url, ...words] = request.split(' ');
  const { dest, page, accept, origin, method } = Object.fromEntries(words.map((word) => word.split(':')));
  const headers = [
    dest && `Sec-Fetch-Dest: ${dest}`,
    page && `Referer: https://${page}/`,
    accept && `Accept: ${accept}`,
    origin && `Origin: https://${origin}`,
  ].filter(Boolean);
  const target = url.includes('//') ? readUrl(url) : parseTunnelTarget(url);
  return ruleset.actionsFor(target, { headers, method }).on.block !== undefined;
}

/** Rules, requests that they block, and requests that they let through. */
const CASES: [string, string[], string[]][] = [
  [
    '||a.test^',
    ['http://a.test/', 'https://x.a.test:81/y', 'a.test:443'],
    ['http://xa.test/', 'http://a.test.x/', 'http://b.test/a.test'],
  ],
  ['||a.test', ['http://a.testing/'], ['http://xa.test/']],
  [
    '||a.test/ads^',
    ['http://a.test/ADS', 'http://a.test/ads?x'],
    ['http://a.test/ads.js', 'http://a.test:81/ads', 'a.test:443'],
  ],
  ['||bücher.test^', ['http://xn--bcher-kva.test/'], ['http://bucher.test/']],
  ['|http://a.test/x|', ['http://a.test/x', 'http://a.test:80/x'], ['https://a.test/x', 'http://a.test/xy']],
  ['banner*.gif|', ['http://a.test/banner/1.gif.gif', 'http://banner.test/a.gif'], ['http://a.test/banner.gif?x']],
  ['/\\/ad\\d+\\./', ['http://a.test/AD12.js', 'http://ad1.test/'], ['http://a.test/ad.js']],
  ['/Advert/*$match-case', ['http://a.test/Advert/'], ['http://a.test/advert/']],
  ['||a.test^ @@||a.test/ok', ['http://a.test/no'], ['http://a.test/ok', 'a.test:443']],
  ['||a.test^ @@/ok.js', ['a.test:443'], ['http://a.test/ok.js']],
  ['||a.test^$important @@||a.test^', ['http://a.test/'], []],
  ['||a.test^$important @@||a.test^$important', [], ['http://a.test/']],
  [
    '||a.test^$3p,script ||b.test^ ||a.test^$badfilter,script,third-party',
    ['http://b.test/'],
    ['http://a.test/a.js page:c.test'],
  ],
  [
    '||a.co.uk^$third-party',
    ['http://a.co.uk/ page:b.co.uk', 'http://a.co.uk/ origin:b.test'],
    ['http://x.a.co.uk/ page:y.a.co.uk', 'http://a.co.uk/', 'a.co.uk:443'],
  ],
  [
    '||a.test^$third-party',
    ['http://a.test/ dest:iframe page:b.test'],
    ['http://a.test/ dest:document page:b.test', 'http://a.test/ accept:text/html page:b.test'],
  ],
  ['||a.test^$~third-party', ['http://a.test/ page:www.a.test'], ['http://a.test/ page:b.test', 'http://a.test/']],
  [
    '/ads/*$domain=b.test|~x.b.test|y.x.b.test',
    ['http://a.test/ads/ page:w.b.test', 'http://a.test/ads/ page:y.x.b.test'],
    ['http://a.test/ads/ page:x.b.test', 'http://a.test/ads/'],
  ],
  [
    '/ads/*$domain=~b.test',
    ['http://a.test/ads/ page:c.test'],
    ['http://a.test/ads/ page:b.test', 'http://a.test/ads/'],
  ],
  ['/ads/*$from=shop.*', ['http://a.test/ads/ page:www.shop.co.uk'], ['http://a.test/ads/ page:shop.other.com']],
  [
    '||a.test^$script',
    ['http://a.test/x dest:script', 'http://a.test/x.js?y', 'http://a.test/x dest:worker'],
    ['http://a.test/x.js dest:image', 'http://a.test/x', 'a.test:443'],
  ],
  [
    '||a.test^$~image,~css',
    ['http://a.test/x dest:font'],
    ['http://a.test/x accept:image/webp', 'http://a.test/x.css', 'http://a.test/x'],
  ],
  ['||a.test^$xhr', ['http://a.test/ dest:empty'], ['http://a.test/ dest:script']],
  [
    '||a.test^ @@||a.test^$image',
    ['http://a.test/ dest:script'],
    ['http://a.test/ dest:image', 'http://a.test/', 'a.test:443'],
  ],
  ['||a.test^ @@||a.test^$domain=b.test', ['http://a.test/ page:c.test', 'a.test:443'], ['http://a.test/ page:b.test']],
  ['||a.test^ @@$script,domain=b.test', ['a.test:443'], ['http://a.test/a.js page:b.test']],
  ['||a.test^$method=post|put', ['http://a.test/ method:POST'], ['http://a.test/', 'a.test:443']],
  ['||a.test^$method=~get', ['http://a.test/ method:post'], ['http://a.test/']],
  ['||a.test^ @@||b.test^$document', ['http://a.test/ page:c.test'], ['http://a.test/ dest:script page:www.b.test']],
  [
    '||a.test^$popup ||a.test^$script,unheard-of ||a.test^$csp=x ||a.test^$domain=/(/ a.test##.x',
    [],
    ['http://a.test/a.js page:x'],
  ],
];

for (const [rules, blocked, passed] of CASES) {
  test(`the Adblock rules ${rules}`, async () => {
    const ruleset = await rulesetOf({ list: adblock(rules) });
    assert.deepEqual(
      [...blocked, ...passed].filter((request) => isBlocked(ruleset, request)),
      blocked,
    );
  });
}

test('a hosts file blocks exact names, a domain list their subdomains too, and neither the machine itself', async () => {
  const files = {
    hosts:
      '127.0.0.1 localhost a.test\n::1 ip6-localhost b.test\nff02::1 ip6-allnodes\n0.0.0.0 0.0.0.0\n192.0.2.7 printer.test\n',
    domains: 'c.test\nlocalhost\n',
  };
  const ruleset = await rulesetOf(files);
  const hosts = [
    'a.test',
    'b.test',
    'c.test',
    'x.c.test',
    'x.a.test',
    'localhost',
    'ip6-localhost',
    '0.0.0.0',
    'printer.test',
  ];
  assert.deepEqual(
    hosts.filter((host) => isBlocked(ruleset, `http://${host}/`)),
    hosts.slice(0, 4),
  );
  assert.deepEqual(
    (await compileFiles(files)).diagnostics.map(({ line, code }) => [line, code]),
    [[5, 'not-a-sink']],
  );
});

test('an exception lifts the blocks of its own group of lists, and no others', async () => {
  const ruleset = await rulesetOf({
    'first.action': '{+block{Mine.}}\nmine.test\n',
    allow: adblock('@@||mine.test^ @@||near.test^ @@||far.test^'),
    'a.filter': '',
    near: '0.0.0.0 near.test freed.test\n',
    'user.action': '{-block}\nfreed.test\n',
    far: 'far.test\n',
  });
  const hosts = ['mine.test', 'far.test', 'near.test', 'freed.test'];
  assert.deepEqual(
    hosts.filter((host) => isBlocked(ruleset, `http://${host}/`)),
    ['mine.test', 'far.test'],
  );
  assert.deepEqual(ruleset.blockingRule(readUrl('http://x.far.test/')), { file: 'far', line: 1, pattern: 'far.test' });
  assert.deepEqual(
    ruleset.matchesFor(readUrl('http://near.test/')).map(({ line, pattern }) => [line, pattern]),
    [[3, '@@||near.test^']],
  );
});

test('a blocked request gets what its asker can use', async () => {
  const rules = await rulesOf({ list: adblock('||a.test^') });
  const actionsFor = (dest: string) => rules.decide('http://a.test/', { headers: { 'sec-fetch-dest': dest } }).actions;
  const block = 'Listed in list.';
  assert.deepEqual(actionsFor('image'), { block, 'handle-as-image': true, 'set-image-blocker': 'blank' });
  assert.deepEqual(actionsFor('script'), { block, 'handle-as-empty-document': true });
  assert.deepEqual(actionsFor('document'), { block });
});

test('only a bundle that needs the public suffixes holds them', async () => {
  const hasSuffixes = async (rules: string) =>
    'suffixes' in readSections(await bundleOf({ list: adblock(rules) })).sections;
  assert.deepEqual([await hasSuffixes('||a.test^$domain=b.test'), await hasSuffixes('||a.test^$3p')], [false, true]);
});

test('the stored public suffixes give the sites that tldts gives', () => {
  const section = publicSuffixSection();
  const suffixes = new PublicSuffixes(section);
  const entries = Buffer.from(section).toString().trim().split('\n');
  assert.ok(entries.length > 5000);
  for (const host of [...entries.map((entry) => `a.b.${entry.replace('*', 'any').replace('!', '')}`), 'a.b.unlisted']) {
    assert.equal(suffixes.siteOf(host), getDomain(host, { allowPrivateDomains: true }) ?? host);
  }
});

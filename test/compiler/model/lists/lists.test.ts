import assert from 'node:assert/strict';
import { test } from 'node:test';
import { getDomain } from 'tldts';
import { publicSuffixSection } from '../../../../compiler/model/lists/public-suffix-list.ts';
import { readSections } from '../../../../runtime/engine/bundle/read-sections.ts';
import { readUrl } from '../../../../runtime/engine/decide.ts';
import { PublicSuffixes } from '../../../../runtime/engine/lists/public-suffixes.ts';
import { adblock, isBlocked, requestOf } from '../../../support/list-requests.ts';
import { bundleOf, compileFiles, rulesetOf, rulesOf } from '../../../support/rules.ts';

/** Rules, requests that they block, and requests that they let through. */
const CASES: [string, string[], string[]][] = [
  [
    '||a.test^',
    ['http://a.test/', 'https://x.a.test:81/y', 'a.test:443'],
    ['http://xa.test/', 'http://a.test.x/', 'http://b.test/a.test'],
  ],
  ['||a.test.^ ||b.test^#why', ['http://a.test/', 'http://b.test/'], []],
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

  // A rule without a type, and top-level pages.
  [
    '/counter.php',
    ['http://a.test/counter.php dest:iframe', 'http://a.test/counter.php'],
    [
      'http://a.test/counter.php dest:document',
      'http://a.test/counter.php accept:text/html',
      'http://a.test/counter.php accept:text/html page:b.test',
    ],
  ],
  [
    '||a.test/ ||b.test/x ||c.*^ .d.test^',
    ['http://a.test/x dest:document', 'http://c.test:81/x dest:document', 'http://x.d.test/ dest:document'],
    ['http://b.test/x dest:document', 'http://e.test/x.d.test/ dest:document'],
  ],
  [
    '/^https?:\\/\\/a\\d\\.test\\// /ads\\d/',
    ['http://a1.test/x dest:document'],
    ['http://b.test/ads1 dest:document', 'http://ads1.test/ dest:document'],
  ],
  [
    '||a.test/x$all ||b.test/x$doc',
    ['http://a.test/x dest:document', 'http://b.test/x accept:text/html'],
    ['http://b.test/x accept:text/html page:c.test'],
  ],
  [
    '*$domain=a.test ||b.test^$~script',
    ['http://a.test/ dest:script page:a.test'],
    ['http://a.test/ dest:document', 'http://b.test/ dest:document'],
  ],
  // Bare names.
  [
    'a.test B.test^ c.test$script',
    ['http://x.a.test/ dest:document', 'b.test:443', 'http://c.test/a.js'],
    ['http://xa.test/', 'http://d.test/?a.test', 'http://xb.test/'],
  ],
  ['-banner.gif ads.js$domain=b.test', ['http://a.test/top-banner.gif', 'http://a.test/ads.js page:b.test'], []],
  [
    '||a.test/реклама/ |http://bücher.test/x ||köln.*/y',
    [
      'http://a.test/%D1%80%D0%B5%D0%BA%D0%BB%D0%B0%D0%BC%D0%B0/',
      'http://a.test/реклама/',
      'http://bücher.test/x',
      'http://köln.test/y',
    ],
    ['http://a.test/x/'],
  ],
  [
    '||a.test| ||b.test:443/x ||.c.test^',
    ['http://a.test/x', 'https://b.test/x', 'http://x.c.test/'],
    ['http://c.test/'],
  ],
  // Options.
  [
    '/x.js$to=a.test|~b.a.test|shop.*',
    ['http://c.a.test/x.js', 'http://shop.co.uk/x.js'],
    ['http://b.a.test/x.js', 'http://c.test/x.js'],
  ],
  [
    '||a.test^ ||b.test^ @@/x.js$to=a.test @@/x.js$to=example',
    ['http://a.test/y.js', 'b.test:443'],
    ['http://a.test/x.js', 'a.test:443'],
  ],
  [
    '*$script,denyallow=a.test|b.test,domain=c.test',
    ['http://d.test/a.js page:c.test'],
    ['http://x.a.test/a.js page:c.test', 'http://d.test/a.js page:e.test'],
  ],
  [
    '/x.js$strict1p /y.js$strict3p',
    ['http://a.test/x.js page:a.test', 'http://a.test/y.js page:www.a.test'],
    ['http://a.test/x.js page:www.a.test', 'http://a.test/y.js page:a.test', 'http://a.test/y.js'],
  ],
  [
    '/x.js$domain=/^a\\d{1,2}\\.test$/|b.test|~/^a7/',
    ['http://c.test/x.js page:a12.test', 'http://c.test/x.js page:b.test'],
    ['http://c.test/x.js page:a7.test', 'http://c.test/x.js page:c.test', 'http://c.test/x.js'],
  ],
  [
    '/x.js$domain=a.test|b.test /x.js$domain=a.test,badfilter',
    ['http://c.test/x.js page:b.test'],
    ['http://c.test/x.js page:a.test'],
  ],
  ['/x.js$domain=a.test|~x.a.test /x.js$domain=a.test,badfilter', ['http://c.test/x.js page:a.test'], []],
  [
    '||a.test^$doc,popup ||b.test^$reason="a,b",___',
    ['http://a.test/ dest:document', 'http://b.test/'],
    ['http://a.test/ dest:script'],
  ],
  [
    '||a.test^ @@*$script,ghide,domain=b.test @@||a.test^$ghide',
    ['http://a.test/ dest:image page:b.test', 'a.test:443'],
    ['http://a.test/a.js page:b.test'],
  ],
  [
    '||a.test^$redirect=noop.js ||b.test^$redirect-rule=noop.js ||b.test^$removeparam ||b.test^$header=via',
    ['http://a.test/'],
    ['http://b.test/?x'],
  ],
  ['||a.test^ @@||a.test^$csp @@||a.test^$redirect=noop.js @@||a.test^$header=via', ['http://a.test/'], []],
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
  assert.deepEqual(ruleset.decide(readUrl('http://x.far.test/')).ruleFor('block'), {
    file: 'far',
    line: 1,
    pattern: 'far.test',
  });
  assert.deepEqual(
    ruleset.matchesFor(readUrl('http://near.test/')).map(({ line, pattern }) => [line, pattern]),
    [[3, '@@||near.test^']],
  );
});

test('a blocked request gets a response of its own type', async () => {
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

const TUNNEL_RULES = adblock(
  '||a.test^$3p ||ads.b.test^$third-party ||c.test^ @@||c.test^$domain=x.test ||d.test^$domain=~x.test ' +
    '||e.test^$script,3p ||f.test^$domain=x.test ||g.test^ @@||g.test/ok ||h.test^$1p *$3p,domain=~x.test ||i.test^',
);
const TUNNELS = 'a www.a cdn.a ads.b c d e cdn.e f g cdn.h i cdn.other'.split(' ').map((name) => `${name}.test:443`);

for (const [config, blocked] of [
  ['', 'cdn.a ads.b c d i'],
  ['connect-policy cautious', 'i'],
]) {
  test(`a CONNECT under ${config || 'the default policy'}`, async () => {
    const ruleset = await rulesetOf({ config: `${config}\nblocklist list\n`, list: TUNNEL_RULES });
    const hosts = TUNNELS.filter((tunnel) => isBlocked(ruleset, tunnel)).map((tunnel) =>
      tunnel.replace('.test:443', ''),
    );
    assert.equal(hosts.join(' '), blocked);
    // The requests inside an inspected tunnel are judged alike under both.
    assert.equal(isBlocked(ruleset, 'https://c.test/a.js page:x.test'), false);
  });
}

test('an allowlist in any dialect lifts the blocks of every list, and of no actions file', async () => {
  const ruleset = await rulesetOf({
    config: 'blocklist early\nactionsfile my.action\nallowlist allow\nactionsfile none.action\nblocklist late\n',
    early: 'a.test\nb.test\nc.test\n',
    'my.action': '{+block{Mine.}}\nmine.test\n',
    allow: 'a.test\nmine.test\n0.0.0.0 b.test\naddress=/d.test/\n@@||e.test^\n||f.test/ok\n^g\\d\\.test$\n',
    'none.action': '',
    late: adblock('||d.test^$important ||e.test^ ||f.test^ ||g1.test^'),
  });
  const blocked = ['http://x.b.test/', 'c.test:443', 'http://mine.test/', 'http://f.test/no'];
  const allowed = [
    'x.a.test:443',
    'http://b.test/',
    'http://d.test/',
    'http://e.test/',
    'http://f.test/ok',
    'g1.test:443',
  ];
  assert.deepEqual(
    [...blocked, ...allowed].filter((request) => isBlocked(ruleset, request)),
    blocked,
  );
});

test('a decision knows its rules, its page and its type', async () => {
  const ruleset = await rulesetOf({ list: adblock('||a.test^'), 'a.action': '{+redirect{http://c.test/}}\nb.test\n' });
  const blocked = ruleset.decide(...requestOf('http://a.test/x dest:image page:p.test'));
  const redirected = ruleset.decide(...requestOf('http://b.test/ dest:document page:p.test'));
  const shown = (decision) => [
    decision.ruleFor('block')?.pattern,
    decision.ruleFor('redirect')?.line,
    decision.page,
    decision.type,
  ];
  assert.deepEqual(shown(blocked), ['||a.test^', undefined, 'https://p.test/', 'image']);
  assert.deepEqual(shown(redirected), [undefined, 2, undefined, 'document']);
});

test('pause-blocking lifts every block on a site and on what its pages load', async () => {
  const files = {
    'user.action':
      '{+pause-blocking}\n.shop.test\n{-pause-blocking}\nstrict.shop.test\n{+block{Mine.}}\n/mine\nTAG:^ad$\n',
    list: adblock('||a.test^$important ||shop.test/x $removeparam=utm'),
  };
  const ruleset = await rulesetOf(files);
  const blocked = [
    'http://a.test/ page:b.test',
    'http://a.test/ page:strict.shop.test',
    'http://strict.shop.test/mine',
    'http://a.test/ dest:document page:shop.test',
  ];
  const paused = ['http://a.test/ page:www.shop.test', 'http://shop.test/x', 'http://b.test/mine origin:shop.test'];
  assert.deepEqual(
    [...blocked, ...paused].filter((request) => isBlocked(ruleset, request)),
    blocked,
  );

  const request = requestOf('http://a.test/?utm=1 page:shop.test');
  const decision = ruleset.decide(...request);
  assert.deepEqual([decision.ruleFor('block'), decision.modifiers.cleanUrl()], [undefined, undefined]);
  assert.equal(ruleset.withTag(decision.actions, 'ad').on.block, undefined);
  assert.equal(ruleset.matchesFor(...request).at(-1).pattern, '.shop.test');
});

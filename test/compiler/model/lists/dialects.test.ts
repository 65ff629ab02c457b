import assert from 'node:assert/strict';
import { test } from 'node:test';
import { openBundle } from '../../../../runtime/engine/bundle/open-bundle.ts';
import { modelOf } from '../../../support/linear-matcher.ts';
import { blockedAmong } from '../../../support/list-requests.ts';
import { compileFiles } from '../../../support/rules.ts';

/** A bare name stands for a tunnel to it, and for a page on it. */
const requests = (words: string) =>
  words
    .split(' ')
    .flatMap((word) =>
      word.includes('//') ? `${word} dest:document` : word ? [`${word}:443`, `http://${word}/x dest:document`] : [],
    );

/** A name, the list, what it blocks, what it lets through, and the lines that get warnings. */
const LISTS: [string, string, string, string, string?][] = [
  [
    'dnsmasq',
    'address=/a.test/b.test/0.0.0.0\naddress="/c.test/#"\nserver=/d.test/\nlocal=/.e.test/ # why\naddress=/*.f.test/::\n',
    'x.a.test b.test c.test d.test e.test x.f.test',
    'f.test xa.test',
  ],
  [
    'dnsmasq, most specific first',
    'address=/a.test/\nserver=/b.a.test/#\naddress=/c.b.a.test/\n',
    'a.test c.b.a.test',
    'b.a.test x.b.a.test',
  ],
  [
    'dnsmasq with real servers',
    'server=/a.test/192.0.2.53\nserver=/b.test/127.0.0.1#5353\naddress=/c.test/192.0.2.7\ncache-size=100\n',
    '',
    'a.test b.test c.test',
    '1 not-a-sink,2 not-a-sink,3 not-a-sink,4 unsupported-list-rule',
  ],
  ['SmartDNS', 'address /a.test/#\naddress /b.a.test/-\n', 'a.test', 'b.a.test'],
  [
    'Unbound',
    'server:\n  local-zone: "a.test." always_null\n  local-zone: "ok.a.test" always_transparent\nlocal-zone: b.test redirect\nlocal-data: "b.test A 0.0.0.0"\nlocal-data: \'c.test. 60 IN AAAA ::\'\n',
    'x.a.test x.b.test c.test',
    'ok.a.test x.c.test',
  ],
  [
    'Unbound with a real address',
    'local-zone: "a.test" redirect\nlocal-data: "a.test A 192.0.2.7"\n',
    '',
    'a.test',
    '1 not-a-sink,2 not-a-sink',
  ],
  [
    'RPZ',
    '$TTL 300\n$ORIGIN rpz.local.\n@ IN SOA localhost. root.localhost. (\n  1 ; serial\n  3600 )\n  NS localhost.\n; note\na.test CNAME .\n*.a.test CNAME . ; why\n*.b.test 60 IN CNAME *.\nc.test.rpz.local. CNAME rpz-drop.\nok.a.test CNAME rpz-passthru.\nd.test A 0.0.0.0\n',
    'a.test x.a.test x.b.test c.test d.test',
    'b.test x.c.test ok.a.test localhost',
  ],
  [
    'RPZ with other triggers',
    'a.test CNAME .\n24.0.2.0.192.rpz-ip CNAME .\nb.test CNAME safe.test.\n',
    'a.test',
    'b.test',
    '2 unsupported-list-rule,3 not-a-sink',
  ],
  [
    'Surge',
    '// note\nDOMAIN,a.test\nDOMAIN-SUFFIX,b.test,REJECT\nhost-keyword, spy, reject\nDOMAIN-WILDCARD,ad?.c.test\nDOMAIN,ok.b.test,DIRECT\nURL-REGEX,^http://d\\.test/x{1,2}y\n',
    'a.test x.b.test a-spy.test ad1.c.test http://d.test/xxy',
    'x.a.test ok.b.test ad12.c.test http://d.test/spy',
  ],
  [
    'Surge with other rules',
    'DOMAIN,a.test\nIP-CIDR,192.0.2.0/24,no-resolve\nIP-CIDR6,2001:db8::/32\nUSER-AGENT,Ad*\nDOMAIN,b.test,PROXY\n',
    'a.test',
    'b.test',
    '2 unsupported-list-rule,4 unsupported-list-rule,5 not-a-sink',
  ],
  [
    'Clash in YAML',
    "payload:\n  - '+.a.test'\n  - \".b.test\"\n  - c.test # why\n  - '*.d.test'\n  - DOMAIN-SUFFIX,e.test\n",
    'a.test x.a.test x.y.b.test c.test x.d.test x.e.test',
    'b.test x.c.test d.test x.y.d.test',
  ],
  ['Clash as text', '+.a.test\nb.test\n', 'x.a.test b.test', 'x.b.test'],
  [
    'V2Ray',
    'domain:a.test\nfull:b.test\nkeyword:spy\nregexp:^ad\\d\\.\n',
    'x.a.test b.test spy.test ad1.test',
    'x.b.test',
  ],
  [
    'match patterns',
    '*://*.a.test/*\n@*://ok.a.test/*\n*://b.test/*\nhttps://c.test/x/*\n*://*/spam/*\n/d\\.test\\/y/\n',
    'a.test x.a.test b.test https://c.test:81/x/1 http://e.test/spam/1 http://d.test/y',
    'ok.a.test x.b.test c.test http://c.test/x/1 http://e.test/x/spam/1',
  ],
  [
    'Pi-hole regexes',
    '^ad[0-9]*[_.-]\n(^|\\.)a\\.test$\ntelemetry\n^spy\n^b\\.test$;querytype=AAAA\n',
    'ad7.c.test x.a.test my-telemetry.test spy.test',
    'bad7.c.test xa.test b.test http://c.test/telemetry',
    '5 unsupported-list-rule',
  ],
  [
    'dnscrypt-proxy',
    '=a.test\nads.*\n*spy*\nad[0-9].test\nb.test\n',
    'a.test ads.c.test my-spy.test ad1.test x.b.test',
    'x.a.test myads.test http://c.test/spy',
  ],
  [
    'addresses',
    '192.0.2.7\n192.0.2.8/32\n2001:DB8:0::1\n198.51.100.0/24\n203.0.113.1-203.0.113.9\n',
    '192.0.2.7 192.0.2.8 [2001:db8::1]',
    '198.51.100.7',
    '4 unsupported-list-rule',
  ],
  [
    'plain URLs',
    'http://a.test/a.exe\nhttps://B.test\nhttp://c.test:80/x?a=$b,c#top\nd.test/login\nhttp://e.test/my file\n',
    'http://a.test/a.exe?x https://b.test/y http://c.test/x?a=$b,c https://www.d.test/login http://e.test/my%20file',
    'a.test https://b.test.example/ http://f.test/?http://a.test/a.exe',
  ],
  [
    'a DNS list, by its title',
    '! Title: My DNS filter\n||a.test^\n@@||ok.a.test^|\n|b.test^\n/^ad\\d\\.c\\.test$/\n-spy.\n://d.test^\n||e*.test^$denyallow=eh.test\n',
    'x.a.test b.test ad1.c.test my-spy.test d.test ex.test',
    'ok.a.test x.b.test x.ad1.c.test http://f.test/my-spy.js eh.test',
  ],
  [
    'a DNS list, by its options',
    '||a.test^$dnsrewrite=0.0.0.0\n||b.test^$dnsrewrite=192.0.2.7\n||c.test^$dnstype=AAAA\n|d.test|\n',
    'a.test d.test',
    'b.test c.test',
  ],
  [
    'DNS syntax in a browser list',
    '||c.test^\n|a.test^\n/^b\\.test$/\n|192.0.2.7^\n',
    '192.0.2.7',
    'a.test b.test',
    '2 list-rule-never-matches,3 list-rule-never-matches',
  ],
  [
    'mostly Adblock',
    '! Title\n||a.test^ # why\n||b.test^\n||f.test^ ! why\n0.0.0.0 c.test\nd.test\naddress=/e.test/\n',
    'a.test c.test x.d.test e.test f.test',
    'x.c.test',
  ],
  [
    'mostly hosts',
    '0.0.0.0 a.test\n0.0.0.0 b.test ## why\n0.0.0.0 ok.test\n||c.test^\n@@||ok.test^\nd.test##.ad\n',
    'a.test b.test x.c.test',
    'ok.test d.test',
  ],
  [
    'invisible characters',
    '\u200b||a.test^\u00a0\n||b\u200d.test^\n\ufeff0.0.0.0\u00a0c.test\n\u00a0\n',
    'a.test b.test c.test',
    '',
  ],
  [
    'continued lines',
    '||x.test^\n*$doc,to=a.test| \\\n    b.test\n',
    'http://a.test/ http://b.test/',
    'http://c.test/',
  ],
  [
    'conditions',
    '!#if ext_ublock\n||a.test^\n!#if !env_chromium\n||b.test^\n!#else\n||c.test^\n!#endif\n!#else\n||d.test^\n!#endif\n!#if (ext_ublock || false && cap_unheard_of)\n||e.test^\n!#endif\n',
    'a.test c.test',
    'b.test d.test e.test',
  ],
  [
    'bad conditions',
    '!#if env_fridge\n||a.test^\n!#else\n||b.test^\n!#endif\n!#endif\n!#if false\n||c.test^\n',
    'a.test b.test',
    'c.test',
    '1 bad-list-directive,6 bad-list-directive,7 bad-list-directive',
  ],
  [
    'skipped exceptions',
    '||a.test^\n@@||a.test^$app=x\n@@||a.test^$popup\n@@||a.test^$domain=a b\n',
    'a.test',
    '',
    '2 skipped-exception,4 skipped-exception',
  ],
  ['a bare file name', '||a.test^\nbanner.gif\n', 'a.test', 'http://b.test/banner.gif', '2 read-as-host-name'],
  ['a title that says it allows', '# Title: My whitelist\na.test\n', 'a.test', '', '2 allowlist-as-blocklist'],
  ['an allowing title over exceptions', '! Title: My allowlist\n@@||a.test^\n', '', 'a.test'],
];

for (const [name, list, blocked, passed, warnings = ''] of LISTS) {
  test(`${name}: each line means what its author meant`, async () => {
    const { bundle, diagnostics } = await compileFiles({ config: 'blocklist list\n', list });
    assert.equal(diagnostics.map(({ line, code }) => `${line} ${code}`).join(), warnings);
    assert.deepEqual(blockedAmong(openBundle(bundle), requests(`${blocked} ${passed}`)), requests(blocked));
  });
}

test('a rule that can never match is counted as skipped, not as a rule', () => {
  const list = `||a.test^$script,~script
||a.test^$domain=b.test|~b.test
||a.test^$3p,1p
||a.test^$ghide
||http://a.test/
||a..test^
||a.test,b.test^
@||a.test^
"a.test"
hxxp://a.test/
|blob:$script
||a.test/#top
/реклама/$image
/x.js$denyallow=a.test
||a.test^$popup
`;
  const [{ rules, skipped }] = modelOf([['list', list]]).model.sections;
  assert.deepEqual([...rules], []);
  assert.deepEqual(Object.fromEntries(skipped), {
    'never matching': 10,
    'invalid first-party': 1,
    'for URLs that no proxy sees': 2,
    'invalid denyallow': 1,
    popup: 1,
  });
});

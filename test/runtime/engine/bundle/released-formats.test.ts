// What users have stored must open in every later version. The fixtures are never written again.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { afterEach, test } from 'node:test';
import { openBundle } from '../../../../runtime/engine/bundle/open-bundle.ts';
import { readSections } from '../../../../runtime/engine/bundle/read-sections.ts';
import { isPlan, isRuleDetails } from '../../../../runtime/engine/bundle/validators.generated.js';
import { readUrl } from '../../../../runtime/engine/decide.ts';
import { decode } from '../../../../runtime/engine/format/decode.ts';
import { FORMAT_VERSION } from '../../../../runtime/engine/format/format.ts';
import { RuleTable } from '../../../../runtime/engine/rules/rule-table.ts';
import { loadBundle } from '../../../../runtime/index.ts';
import { ROOT } from '../../../support/cli.ts';
import { ANY_PORT, get, startProxyProcess } from '../../../support/device.ts';
import { NEWER_LISTS } from '../../../support/newer-lists.ts';
import { VARIABLES } from '../../../support/regex.ts';
import { bundleOf } from '../../../support/rules.ts';
import { closeAll, freePort } from '../../../support/servers.ts';
import { tempFolder } from '../../../support/temp-folder.ts';

afterEach(closeAll);

const fixture = (name: string, version = 1) => path.join(ROOT, `test/fixtures/format-${version}`, name);
const bundle = fs.readFileSync(fixture('rules.privet'));
const rules = loadBundle(bundle, { publicKeys: [fs.readFileSync(fixture('signer.pub'), 'utf8')] });

test('the current format has a fixture', () => {
  assert.equal(fs.readFileSync(fixture('rules.privet', FORMAT_VERSION)).readUInt32LE(8), FORMAT_VERSION);
});

test('format 1 keeps its signature, and decides as it did', () => {
  assert.deepEqual([rules.serial, rules.revision], [7, 'fixture']);
  const blocks = {
    'http://x.ads.test/': 'Advert.',
    'http://banner.test/': 'Advert.',
    'http://a.track.test/': 'Advert.',
    'http://a.test:8081/': 'Advert.',
    'http://cdn12.test/': 'Advert.',
    'http://a.test/b/pixel.gif': 'Advert.',
    'http://a.test/x/x/count': 'Advert.',
    'http://a.test/x/y/count': undefined,
    'http://a.test/aaab': 'Advert.',
    'http://shop.test/five': 'Advert.',
    'http://shop.test/six': undefined,
    'http://listed.test/': 'Listed in adblock.txt.',
    'http://listed.test/ok/a.js': undefined,
    'http://a.test/beacon1': 'Listed in adblock.txt.',
    'http://sink.test/': 'Listed in hosts.',
    'http://a.sink.test/': undefined,
  };
  for (const [url, reason] of Object.entries(blocks)) assert.equal(rules.decide(url).actions.block, reason, url);

  const from = (page: string) => ({ headers: { referer: page, 'sec-fetch-dest': 'image' } });
  assert.equal(
    rules.decide('http://a.test/promo/a', from('http://news.test/')).actions.block,
    'Listed in adblock.txt.',
  );
  assert.equal(rules.decide('http://listed.test/', from('http://friend.test/')).actions.block, undefined);
  assert.equal(rules.decide('http://ads.test/', { clientTags: ['relaxed'] }).actions.block, undefined);
  assert.equal(rules.decide('http://a.test/', { headers: { 'user-agent': 'a bot' } }).actions.block, 'Advert.');
  assert.deepEqual(rules.decide('http://a.test/', { headers: {} }).actions, {
    'client-header-tagger': ['agent'],
    filter: ['tidy'],
    'hide-user-agent': 'Nobody',
    'set-image-blocker': 'pattern',
  });
});

test('the lists of a released bundle still block a page by its path', () => {
  const asPage = { headers: { 'sec-fetch-dest': 'document' } };
  assert.equal(rules.decide('http://a.test/beacon1', asPage).actions.block, 'Listed in adblock.txt.');
});

test('a rule with a condition that release 0.1 does not know is stored so that it cannot match there', async () => {
  const known = 'exception important wholePage glob regex matchCase types thirdParty pages notPages methods notMethods';
  const { manifest, sections } = readSections(await bundleOf(NEWER_LISTS));
  const table = new RuleTable(sections, decode('plan', sections.plan, isPlan), manifest.files, isRuleDetails);
  const stored = [...table.all()].map(({ record }) => record.details[2]);
  assert.equal(stored.length, Object.values(NEWER_LISTS).join('').match(/new\d/g).length);
  for (const { list, extended } of stored) {
    assert.deepEqual(list, { types: 0 });
    assert.ok(Object.keys(extended).some((name) => !known.split(' ').includes(name)));
  }
});

test('a rule with a condition from a later release fails its schema, and so never matches', () => {
  assert.deepEqual(
    [{ types: 4 }, { types: 4, later: true }].map((extended) => isRuleDetails(['x', null, { extended }])),
    [true, false],
  );
});

test('format 1 keeps its filters, settings, lines and sources', async () => {
  const ruleset = openBundle(bundle);
  const page = Buffer.from('<BLINK><p class="ad">x</p>aac HOST');
  const filtered = await ruleset.filters.filterBody('filter', ['tidy'], page, { ...VARIABLES, host: 'x.test' });
  assert.equal(String(filtered), '<!-- p -->[a] x.test');
  assert.equal(ruleset.filters.redirect('s@\\?utm_.*@@', 'http://a.test/?utm_a'), 'http://a.test/');
  const { listenAddresses, forwards, accessRules, 'buffer-limit': bufferLimit } = ruleset.settings;
  assert.deepEqual(listenAddresses, [{ host: '127.0.0.1', port: 8119 }]);
  assert.deepEqual([forwards[0].route.socks?.port, accessRules[0].source.bits, bufferLimit], [9050, 8, 2048]);
  const rule = ruleset.decide(readUrl('http://a.test/pixel.gif')).ruleFor('block');
  assert.deepEqual(rule, { file: 'rules.action', line: 11, pattern: '/(.*/)?pixel\\.gif' });
  assert.equal(ruleset.sourceOf(1), fs.readFileSync(fixture('rules.action'), 'latin1'));
});

test('a device starts offline from a state folder of format 1', async () => {
  const flags = [
    '--public-key',
    fixture('signer.pub'),
    '--state-dir',
    tempFolder({ 'bundle.privet': bundle, serial: '7\n' }),
  ];
  const proxy = await startProxyProcess([`http://127.0.0.1:${await freePort()}/`, ...flags, ...ANY_PORT]);
  assert.equal((await get(proxy.port, 'http://ads.test/')).status, 403);
});

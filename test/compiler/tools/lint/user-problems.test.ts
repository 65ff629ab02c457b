// The mistakes that are most common in public rule files and bug reports.
import assert from 'node:assert/strict';
import path from 'node:path';
import { test } from 'node:test';
import { blocking, filtering } from '../../../../compiler/tools/lint/rule.ts';
import { NO_VARIABLES } from '../../../../runtime/engine/regex/variables.ts';
import { checkFiles } from '../../../support/check.ts';
import { runPrivet } from '../../../support/cli.ts';
import { Rewriter } from '../../../support/rewriting.ts';
import { rulesetOf, rulesOf } from '../../../support/rules.ts';
import { assertSnapshot } from '../../../support/snapshot.ts';
import { type Files, tempFolder } from '../../../support/temp-folder.ts';

const actions = (text: string) => ({ 'user.action': text });
const filters = (text: string) => ({ 'user.filter': text });
const SLOW_JOB = String.raw`s@<(\w+) .*class=.promo.*>.*</\1>@@g`;

const PROBLEMS: [title: string, files: Files, codes: string[]][] = [
  ['a host with regex escapes', blocking('.ads\\.example\\.com'), ['escaped-host']],
  ['a piece of a query', blocking('&promo_slot='), ['query-as-host']],
  ["Adblock's separator", blocking('ads.example.com^'), ['adblock-syntax']],
  ['a whole URL', blocking('http://example.com/x'), ['scheme-in-pattern']],
  ['a blank in a host', blocking('ads .example.com'), ['blank-in-host']],
  ['an unclosed class in a host', blocking('ads[0-9.example.com'), ['broken-host-class']],
  ['a host in Unicode', blocking('.bücher.example'), ['unicode-host']],
  ['an element-hiding rule', blocking('example.com#?#.box'), ['cut-at-hash']],
  ['a bare question mark', blocking('/ad.js?id='), ['unescaped-question-mark']],
  ['a glob for a path', blocking('/*.gif'), ['glob-in-path']],
  ['a star for the subdomains', blocking('*.example.com'), ['star-label']],
  ['alternatives without a group', blocking('/a|b'), ['ungrouped-alternatives']],
  ['a block that never applies', actions('{+block{x}}\n.example.com/t\\.js\n{-block}\n.example.com\n'), ['overruled']],
  ['the same pattern twice', blocking('a.example', 'a.example'), ['duplicate-pattern']],
  ['a section without patterns', actions('{+block{x}}\n'), ['empty-section']],
  ['an alias never used', actions('{{alias}}\nfragile = -block\n'), ['unused-alias']],
  ['a filter never used', { ...blocking('/ads'), ...filtering('s/a/b/') }, ['unused-filter']],
  [
    'a filter that is absent',
    { ...actions('{+filter{absent}}\n/\n'), ...filters('FILTER: absint d\ns/a/b/\n') },
    ['missing-filter', 'unused-filter'],
  ],
  [
    'one filter name twice',
    { 'default.filter': 'FILTER: f Old.\ns/a/b/\n', ...filters('FILTER: f New.\ns/a/c/\n') },
    ['duplicate-filter'],
  ],
  ['a line that is no job', filters('FILTER: f d\nPROMO-BOX\ns/a/b/\n'), ['bad-job']],
  ['a mistyped header', filters('FILTER: f d\ns/a/b/\nFilter: g\ns/c/d/\n'), ['mistyped-filter-header']],
  ['a backslash for a group', filtering('s/a(b)/\\1/'), ['backslash-reference']],
  ['prose after a job', filtering('s/A/b/ this'), ['unknown-job-option']],
  ['a stray line with a D', filtering('Hide the ADS\ns/a/$host/'), ['bad-job', 'stray-dynamic']],
  ['a header without its backslash', actions('{+block{x}\n+handle-as-image}\n/ads\n'), ['bad-section-header']],
  ['unknown actions', actions('{+drop-header{X-A}}\n/a\n{+blok{x}}\n/b\n'), ['unknown-action', 'unknown-action']],
  ['an image without a blocker', actions('{+block{x} +handle-as-image}\n/ads\n'), ['image-without-blocker']],
  ['a job that backtracks', filtering(SLOW_JOB), ['slow-job']],
  ["OpenWrt's config", { config: 'option confdir /x\n' }, ['openwrt-format']],
];

for (const [title, files, codes] of PROBLEMS) {
  test(`${title} gives ${codes.join(' and ')}`, async () => assert.deepEqual((await checkFiles(files)).codes, codes));
}

test('what is said about each', async () => {
  let text = '';
  for (const [title, files] of PROBLEMS) text += `=== ${title}\n${(await checkFiles(files)).show()}`;
  assertSnapshot(import.meta.filename, text);
});

test('explain says that a path misses https without inspection', () => {
  const file = path.join(tempFolder(blocking('example.com/promo/')), 'user.action');
  assert.match(runPrivet(['explain', file, 'https://example.com/promo/']).stdout, /inspection/);
  assert.doesNotMatch(runPrivet(['explain', file, 'http://example.com/promo/']).stdout, /inspection/);
});

test('thousands of jobs that backtrack leave a page to the one whose literal it holds', async () => {
  const jobs = Array.from({ length: 2000 }, (_, index) => SLOW_JOB.replace('promo', `promo${index}x`));
  const { filters } = await rulesetOf(filtering(jobs.join('\n')));
  const rest = '<p class="text">Some words.</p>\n'.repeat(2000);
  const page = Buffer.from(`${rest}<div class="promo1999x">Buy!</div>`);
  assert.equal(String(await filters.filterBody('filter', ['tidy'], page, NO_VARIABLES)), rest);
});

test('(*PRUNE), an odd delimiter and a line of 140 kB are valid', async () => {
  const pruned = blocking('/(?:(*PRUNE).*?/)?promo\\.');
  const replacement = 'b'.repeat(140_000);
  const odd = { 'user.filter': Buffer.from(`FILTER: f d\ns\x86a\x86${replacement}\x86g\n`, 'latin1') };
  assert.deepEqual([(await checkFiles(pruned)).codes, (await checkFiles(odd)).codes], [[], []]);
  assert.equal((await rulesOf(pruned)).decide('http://a.example/x/promo.gif').actions.block, 'Unwanted.');
  const { filters } = await rulesetOf(odd);
  assert.equal(String(await filters.filterBody('filter', ['f'], Buffer.from('a'), NO_VARIABLES)), replacement);
});

test('a request sent straight to the proxy gets a 400 that says what to do', async () => {
  const response = (await Rewriter.of({})).answered('GET /');
  assert.equal(response.head.status, 400);
  assert.match(response.body, /accept-intercepted-requests/);
});

// uBlock Origin's default lists on real URLs, beside its own engine. docs/reference/lists.md explains the differences.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { pslInit, StaticNetFilteringEngine } from '@gorhill/ubo-core';
import { utils } from '@gorhill/ubo-core/js/static-filtering-parser.js';
import { compile } from '../../compiler/index.ts';
import { openBundle } from '../../runtime/engine/bundle/open-bundle.ts';
import { readUrl } from '../../runtime/engine/decide.ts';
import { corpusUrls } from '../support/corpus.ts';

/** From Debian's webext-ublock-origin-firefox. */
const ASSETS =
  process.env.UBLOCK_ASSETS ??
  '/usr/share/mozilla/extensions/{ec8030f7-c20a-464f-9b0e-13a3a9e97384}/uBlock0@raymondhill.net/assets';
const LISTS = [
  ...['filters', 'badware', 'privacy', 'quick-fixes', 'unbreak'].map((name) => `ublock/${name}.min.txt`),
  'thirdparties/easylist/easylist.txt',
  'thirdparties/easylist/easyprivacy.txt',
  'thirdparties/urlhaus-filter/urlhaus-filter-online.txt',
].map((name) => path.join(ASSETS, name));
const DESTINATIONS = {
  sub_frame: 'iframe',
  script: 'script',
  image: 'image',
  stylesheet: 'style',
  media: 'video',
  xmlhttprequest: 'empty',
};

const texts = LISTS.map((file) => fs.readFileSync(file, 'utf8'));
const ruleset = openBundle((await compile(LISTS)).bundle);
pslInit(fs.readFileSync(path.join(ASSETS, 'thirdparties/publicsuffix.org/list/effective_tld_names.dat'), 'utf8'));
const engine = await StaticNetFilteringEngine.create({ noPSL: true });
await engine.useLists(
  texts.map((text, at) => ({ name: LISTS[at], raw: utils.preparser.prune(text, ['ublock', 'chromium']) })),
);

/** The corpus's URLs meet few of the rules with options, so each such rule also gets a request that is made for it. */
function* requests() {
  const [urls, types] = [corpusUrls(), Object.entries(DESTINATIONS)];
  for (const [index, url] of urls.entries()) {
    const pages = [url, 'https://news.example.org/', urls[(index * 7919) % urls.length]];
    for (const [at, page] of pages.entries()) yield [url, page, [types[(index + at) % types.length]]] as const;
  }
  for (const [, start, rest, options] of texts
    .join('\n')
    .matchAll(/^(?:@@)?(\|\||(?=[/*$]))([\w./*^?=&-]*)\$([\w~].*)$/gm)) {
    const first = (option: string) =>
      new RegExp(`(?:^|,)(?:${option})=([\\w.*-]+)`).exec(options)?.[1].replace('*', 'com');
    const text = `${start ? '' : `${first('to') ?? 'cdn.example.net'}/`}${rest}`
      .replaceAll('^', '/')
      .replace('.*', '.com');
    const url = URL.parse(`https://${text.replaceAll('*', 'x')}`);
    if (!url?.hostname.includes('.') || url.hostname.endsWith('.')) continue;
    const parameter = first('removeparam');
    if (parameter) url.searchParams.append(parameter, '1');
    for (const page of [url.href, `https://${first('domain|from') ?? 'news.example.org'}/`])
      yield [url.href, page, types.filter(([type], at) => at === 1 || options.includes(type.slice(-5)))] as const;
  }
}

/** Why the two may differ. `ours` and `theirs` are the rules that decided. */
const KNOWN_DIFFERENCES: Record<string, (ours: string, theirs: string) => boolean> = {
  '@@…$document covers all that the page loads': (ours) => /^@@.*[$,](?:doc|document|all)(?:,|$)/.test(ours),
  'the library takes no request method': (ours) => /[$,]method=/.test(ours),
  // To its index `com%2Fevent` is one word, so it never tries a rule that starts at the `%`.
  'uBlock Origin misses a pattern that starts inside a word': (ours, theirs) => ours.startsWith('%') && theirs === '',
};

test('Privet blocks what uBlock Origin blocks, or the difference has a known cause', (t) => {
  const totals = { requests: 0, blocked: 0 };
  const causes = new Map<string, number>();
  for (const [url, page, types] of requests()) {
    const target = readUrl(url);
    for (const [type, destination] of types) {
      const facts = { headers: [`Sec-Fetch-Dest: ${destination}`, `Referer: ${page}`] };
      const verdict = engine.matchRequest({ url, type, originURL: page });
      totals.requests++;
      if (verdict === 1) totals.blocked++;
      if ((ruleset.decide(target, facts).actions.on.block !== undefined) === (verdict === 1)) continue;
      const [ours, theirs] = [
        ruleset.matchesFor(target, facts)[0]?.pattern ?? '',
        (verdict && engine.toLogData().raw) || '',
      ];
      const known = Object.keys(KNOWN_DIFFERENCES).find((cause) => KNOWN_DIFFERENCES[cause](ours, theirs));
      const cause =
        known ??
        `ours ${ours.slice(0, 120)}, theirs ${theirs.slice(0, 120)}, for ${url.slice(0, 80)} on ${page.slice(0, 40)}`;
      causes.set(cause, (causes.get(cause) ?? 0) + 1);
    }
  }
  t.diagnostic(
    JSON.stringify({ ...totals, ...Object.fromEntries([...causes].filter(([cause]) => cause in KNOWN_DIFFERENCES)) }),
  );
  assert.ok(totals.blocked > totals.requests / 10);
  assert.deepEqual(
    [...causes.keys()].filter((cause) => !(cause in KNOWN_DIFFERENCES)),
    [],
  );
});

test('Privet removes the parameters that uBlock Origin removes', (t) => {
  const names = (url: string) => [...new URL(url).searchParams.keys()].filter(Boolean).sort();
  let cleaned = 0;
  for (const [url, page] of requests()) {
    if (!url.includes('?')) continue;
    const { modifiers } = ruleset.decide(readUrl(url), { headers: ['Sec-Fetch-Dest: empty', `Referer: ${page}`] });
    const theirs = engine.filterQuery({ url, type: 'xmlhttprequest', originURL: page })?.redirectURL;
    if (theirs) cleaned++;
    assert.deepEqual(
      [...new Set(names(modifiers.cleanUrl()?.value ?? url))],
      [...new Set(names(theirs ?? url))],
      `${url} on ${page}`,
    );
  }
  t.diagnostic(`${cleaned} URLs cleaned`);
  assert.ok(cleaned > 50);
});

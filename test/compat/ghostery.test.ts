// EasyList and EasyPrivacy on real URLs, beside a browser's blocker. docs/reference/lists.md explains the differences.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { FiltersEngine, Request } from '@ghostery/adblocker';
import { compile } from '../../compiler/index.ts';
import { openBundle } from '../../runtime/engine/bundle/open-bundle.ts';
import { readUrl } from '../../runtime/engine/decide.ts';
import { corpusPath, corpusUrls } from '../support/corpus.ts';

const DESTINATIONS = {
  main_frame: 'document',
  sub_frame: 'iframe',
  script: 'script',
  image: 'image',
  stylesheet: 'style',
  font: 'font',
  media: 'video',
  xhr: 'empty',
} as const;
const MOST_IN_EXCESS = 0.001;
const MOST_MISSED = 0.005;

test('Privet blocks what Ghostery blocks', async (t) => {
  const lists = ['lists/easylist.txt', 'lists/easyprivacy.txt'].map(corpusPath);
  const ruleset = openBundle((await compile(lists)).bundle);
  const engine = FiltersEngine.parse(lists.map((file) => fs.readFileSync(file, 'utf8')).join('\n'));
  const urls = corpusUrls();
  const totals = { requests: 0, blocked: 0, excess: 0, missed: 0, sparedPages: 0 };
  const causes = new Map<string, number>();

  for (const [index, url] of urls.entries()) {
    const target = readUrl(url);
    const pages = [url, 'https://news.example.org/', urls[(index * 7919) % urls.length]];
    for (const [type, destination] of Object.entries(DESTINATIONS)) {
      for (const page of type === 'main_frame' ? [url] : pages) {
        const facts = { headers: [`Sec-Fetch-Dest: ${destination}`, `Referer: ${page}`] };
        const ours = ruleset.actionsFor(target, facts).on.block !== undefined;
        const theirs = engine.match(Request.fromRawDetails({ url, type, sourceUrl: page }));
        totals.requests++;
        if (theirs.match) totals.blocked++;
        if (ours === theirs.match) continue;
        // Privet follows uBlock Origin, where a rule without a type spares a top-level page that it matches by path.
        const asFrame = { headers: ['Sec-Fetch-Dest: iframe', `Referer: ${url}`] };
        if (type === 'main_frame' && !ours && ruleset.actionsFor(target, asFrame).on.block !== undefined) {
          totals.sparedPages++;
          continue;
        }
        const kind = ours ? 'excess' : 'missed';
        const cause = `${kind}: ours ${ruleset.matchesFor(target, facts)[0]?.pattern}, theirs ${theirs.exception ?? theirs.filter}`;
        totals[kind]++;
        causes.set(cause, (causes.get(cause) ?? 0) + 1);
      }
    }
  }

  t.diagnostic(JSON.stringify(totals));
  for (const [cause, count] of [...causes].sort(([, a], [, b]) => b - a).slice(0, 40))
    t.diagnostic(`${count} ${cause.slice(0, 200)}`);
  assert.ok(totals.blocked > totals.requests / 10);
  assert.ok(totals.excess <= totals.requests * MOST_IN_EXCESS, `${totals.excess} blocked in excess`);
  assert.ok(totals.missed <= totals.requests * MOST_MISSED, `${totals.missed} missed`);
});

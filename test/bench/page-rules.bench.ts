// What EasyList's page rules add to the corpus's pages, beside the same bundle with `+ignore-page-rules`.
import fs from 'node:fs';
import http from 'node:http';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { nameHash } from '../../runtime/engine/page-rules/name-hash.ts';
import { LOOKUP_PATH, MAX_LOOKUP_NAMES } from '../../runtime/pipeline/page-rules/page-protocol.ts';
import { launchChromium } from '../compat/page-rules/harness.ts';
import { corpusPath } from '../support/corpus.ts';
import { pageProject, startSites } from '../support/page-sites.ts';
import { closeAll } from '../support/servers.ts';
import { startPrivet } from './contenders.ts';
import { cpuSeconds } from './process-usage.ts';
import { atMost, median, report } from './report.ts';

const ROUNDS = 20;
const LOADS = Number(process.env.LOADS ?? 5);

const pages = fs.readdirSync(corpusPath('pages')).map((name) => {
  const plain = fs.readFileSync(corpusPath(`pages/${name}`));
  const names = [...plain.toString().matchAll(/ (class|id)="([^"]*)"/g)].flatMap(([, kind, value]) =>
    value.split(/\s+/).map((each) => (kind === 'id' ? '#' : '.') + each),
  );
  const hashes = [...new Set(names)].slice(0, MAX_LOOKUP_NAMES).map((each) => nameHash(each).toString(36));
  return { plain, gzip: gzipSync(plain), lookup: `${LOOKUP_PATH}?${hashes.join('.')}` };
});

const sites = await startSites((request, response) => {
  const [, coding, index] = /\/page-(plain|gzip)-(\d+)$/.exec(request.url ?? '') ?? [];
  if (index === undefined) return response.writeHead(404).end();
  response.setHeader('content-type', 'text/html');
  if (coding === 'gzip') response.setHeader('content-encoding', 'gzip');
  response.end(pages[Number(index)][coding as 'plain' | 'gzip']);
});
const easylist = fs.readFileSync(corpusPath('lists/easylist.txt'), 'utf8');
// The pages' own HTTPS requests are refused at once, since making certificates would swamp the measurement.
const project = pageProject(
  sites.authority,
  easylist,
  '{-https-inspection +block{HTTPS}}\n:443\n{+ignore-page-rules}\n.off.site.test',
);
const proxy = await startPrivet(project);
const agent = new http.Agent({ keepAlive: true });

function get(url: string) {
  const options = {
    agent,
    host: '127.0.0.1',
    port: proxy.port,
    path: url,
    headers: { host: new URL(url).host, accept: 'text/html' },
  };
  return new Promise<Buffer>((resolve) => http.get(options, (response) => resolve(buffer(response))));
}

let hosts = 0;
/** Each page comes from a new host, and makes its look-up. */
async function cpuMilliseconds(side: 'on' | 'off', coding: string, rounds: number) {
  const before = cpuSeconds(proxy.pid);
  for (let round = 0; round < rounds; round++) {
    for (const [index, { lookup }] of pages.entries()) {
      const origin = `http://h${hosts++}.${side}.site.test`;
      await get(`${origin}/page-${coding}-${index}`);
      if (side === 'on') await get(origin + lookup);
    }
  }
  return ((cpuSeconds(proxy.pid) - before) * 1000) / rounds / pages.length;
}

async function cpuRow(coding: string) {
  for (const side of ['on', 'off'] as const) await cpuMilliseconds(side, coding, ROUNDS);
  const [on, off] = [await cpuMilliseconds('on', coding, ROUNDS), await cpuMilliseconds('off', coding, ROUNDS)];
  const figure = `${(on - off).toFixed(2)} ms (${on.toFixed(2)} against ${off.toFixed(2)})`;
  return { what: `more CPU time for a page, ${coding}`, figure, goal: atMost(on - off, 1, ' ms') };
}

async function bytesRow() {
  const named = [...easylist.matchAll(/^([a-z][^#/|$]*)#\??#/gm)].flatMap(([, list]) => list.split(','));
  const counts = new Map<string, number>();
  for (const host of named) if (/^[\w.-]+$/.test(host)) counts.set(host, (counts.get(host) ?? 0) + 1);
  const busiest = [...counts].sort(([, a], [, b]) => b - a).slice(0, 50);
  const added = [];
  for (const host of ['plain.test', ...busiest.map(([name]) => name)]) {
    const { length } = await get(`http://${host}/page-plain-0`);
    added.push((length - pages[0].plain.length) / 1000);
  }
  const figure = `${added[0].toFixed(1)} kB; at most ${Math.max(...added).toFixed(1)} kB on the 50 sites with most rules`;
  return { what: 'added to a page', figure, goal: atMost(Math.max(...added), 40, ' kB') };
}

async function loadRow() {
  const tab = await (await launchChromium(proxy.port)).newPage();
  const totals = { on: 0, off: 0 };
  for (const index of pages.keys()) {
    const times = { on: [] as number[], off: [] as number[] };
    for (let load = 0; load < LOADS; load++) {
      for (const side of load % 2 === 0 ? (['on', 'off'] as const) : (['off', 'on'] as const)) {
        await tab.goto(`http://www.${side}.site.test/page-gzip-${index}`);
        times[side].push(Number(await tab.evaluate("performance.getEntriesByType('navigation')[0].loadEventStart")));
      }
    }
    for (const side of ['on', 'off'] as const) totals[side] += median(times[side]) / pages.length;
  }
  const ratio = totals.on / totals.off;
  const figure = `${ratio.toFixed(2)} (${totals.on.toFixed(0)} ms against ${totals.off.toFixed(0)})`;
  return { what: 'load time in Chromium', figure, goal: atMost(ratio, 1.1) };
}

try {
  report('Page rules in the proxy', [await cpuRow('plain'), await cpuRow('gzip'), await bytesRow()]);
  report('Page rules in the browser', [await loadRow()]);
} finally {
  agent.destroy();
  await proxy.stop();
  await closeAll();
}

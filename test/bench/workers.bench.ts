// Requests a second with one worker and with two. The load generator and the origin share the machine's cores.
import { availableParallelism } from 'node:os';
import { corpusUrls, STOCK_FILES } from '../support/corpus.ts';
import { ANY_PORT, startProxyProcess } from '../support/device.ts';
import { closeAll } from '../support/servers.ts';
import { load } from './contenders.ts';
import { compileConfig, configFor, PAGE_URLS, startWeb } from './device-rules.ts';
import { median, type Row, report } from './report.ts';

const ROUNDS = 3;
const SECONDS = 2;
const CONNECTIONS = 16;
const WORK = {
  'Real URLs': corpusUrls().map((url) => url.replace(/^https/, 'http')),
  'Real pages through the default filters': PAGE_URLS,
};

const bundle = compileConfig(configFor(STOCK_FILES, (await startWeb()).authority));
const proxies = await Promise.all(
  ['1', '2'].map((count) => startProxyProcess([bundle, '--workers', count, ...ANY_PORT])),
);
const rows: Row[] = [];
for (const [what, urls] of Object.entries(WORK)) {
  const rates: number[][] = [[], []];
  for (let round = 0; round <= ROUNDS; round++) {
    for (const [index, { port }] of proxies.entries())
      rates[index].push((await load(port, urls, SECONDS, CONNECTIONS)) / SECONDS);
  }
  const [one, two] = rates.map(([_warmUp, ...measured]) => median(measured));
  rows.push({
    what,
    figure: `${one.toFixed(0)} a second with one, ${two.toFixed(0)} with two: ${(two / one).toFixed(2)} times`,
  });
}
await closeAll();
report(`One worker against two, on ${availableParallelism()} cores`, rows);

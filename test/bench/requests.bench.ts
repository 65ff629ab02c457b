// CPU time per request beside Privoxy's, under 16 busy connections.
import { corpusUrls, STOCK_FILES } from '../support/corpus.ts';
import { closeAll } from '../support/servers.ts';
import { type Contender, load, mediansSideBySide } from './contenders.ts';
import { configFor, LARGE_FILES, PAGE_URLS, startWeb } from './device-rules.ts';
import { cpuSeconds, peakMegabytes } from './process-usage.ts';
import { atLeast, type Row, report } from './report.ts';

const CONNECTIONS = 16;
const WARM_UP_SECONDS = 2;
const SECONDS = 4;
/** A prime, so that stepping by it visits every URL and a short run still sees all kinds of site. */
const STRIDE = 4999;

const web = await startWeb();
const listed = corpusUrls().map((url) => url.replace(/^https:/, 'http:'));
const realUrls = listed.map((_, index) => listed[(index * STRIDE) % listed.length]);
const oneHost = Array.from({ length: 500 }, (_, index) => `http://www.example.org/download/${index}.zip`);

const SCENARIOS = [
  { what: 'One host', files: STOCK_FILES, urls: oneHost, least: 1.5 },
  { what: 'Many hosts', files: STOCK_FILES, urls: realUrls, least: 3 },
  { what: 'Many hosts, 103,000 more patterns', files: LARGE_FILES, urls: realUrls, least: 150 },
  { what: 'Real pages, filtered', files: STOCK_FILES, urls: PAGE_URLS, least: 10 },
];

async function cost({ port, pid }: Contender, urls: readonly string[]) {
  await load(port, urls, WARM_UP_SECONDS, CONNECTIONS);
  const [cpuBefore, acceptedBefore] = [cpuSeconds(pid), web.accepted];
  const requests = await load(port, urls, SECONDS, CONNECTIONS);
  return {
    micros: ((cpuSeconds(pid) - cpuBefore) * 1e6) / requests,
    connections: ((web.accepted - acceptedBefore) * 100) / requests,
    peak: peakMegabytes(pid),
  };
}

const rows: Row[] = [];
for (const { what, files, urls, least } of SCENARIOS) {
  const config = configFor(files, web.authority);
  const { privoxy, privet } = await mediansSideBySide({ config }, (proxy) => cost(proxy, urls));
  const both = (key: keyof typeof privet, unit = '') =>
    `${privet[key].toFixed(0)}${unit} against ${privoxy[key].toFixed(0)}${unit}`;
  const ratio = privoxy.micros / privet.micros;
  rows.push(
    { what, figure: `${ratio.toFixed(1)}× (${both('micros', ' µs')})`, goal: atLeast(ratio, least, '×') },
    // A row is like for like only where these are equal.
    { what: `${what}: new server connections in 100 requests`, figure: both('connections') },
    { what: `${what}: peak memory`, figure: both('peak', ' MB') },
  );
}
report("CPU time per request, against Privoxy's", rows);
await closeAll();

// Processor time per request beside Privoxy's, under 16 busy connections.
import { corpusUrls, STOCK_FILES } from '../support/corpus.ts';
import { closeAll } from '../support/servers.ts';
import { type Contender, load, processorSeconds, sideBySide } from './contenders.ts';
import { configFor, LARGE_FILES, PAGE_URLS, startWeb } from './device-rules.ts';
import { peakMegabytes } from './process-usage.ts';
import { atLeast, type Row, report } from './report.ts';

const CONNECTIONS = 16;
const WARM_UP_SECONDS = 2;
const SECONDS = 4;
const ROUNDS = 3;
/** A prime, so that stepping by it visits every URL and a short run still sees all kinds of site. */
const STRIDE = 4999;

const web = await startWeb();
const listed = corpusUrls().map((url) => url.replace(/^https:/, 'http:'));
const realUrls = listed.map((_, index) => listed[(index * STRIDE) % listed.length]);
const oneHost = Array.from({ length: 500 }, (_, index) => `http://www.example.org/download/${index}.zip`);

const SCENARIOS = [
  { what: 'Stock rules, one host', files: STOCK_FILES, urls: oneHost, least: 1.5 },
  { what: 'Stock rules, real URLs', files: STOCK_FILES, urls: realUrls, least: 3 },
  { what: '103,000 more patterns', files: LARGE_FILES, urls: realUrls, least: 150 },
  { what: 'Real pages, default filters', files: STOCK_FILES, urls: PAGE_URLS, least: 10 },
];

async function cost({ port, pid }: Contender, urls: readonly string[]) {
  await load(port, urls, WARM_UP_SECONDS, CONNECTIONS);
  const before = processorSeconds(pid);
  const requests = await load(port, urls, SECONDS, CONNECTIONS);
  return { micros: ((processorSeconds(pid) - before) * 1e6) / requests, peak: peakMegabytes(pid) };
}

const rows: Row[] = [];
for (const { what, files, urls, least } of SCENARIOS) {
  const config = configFor(files, web.authority);
  const rounds = [];
  while (rounds.length < ROUNDS) {
    const both = await sideBySide({ config }, (proxy) => cost(proxy, urls));
    rounds.push({ ...both, ratio: both.privoxy.micros / both.privet.micros });
  }
  rounds.sort((a, b) => a.ratio - b.ratio);
  const { privoxy, privet, ratio } = rounds[ROUNDS >> 1];
  const spread = rounds.map((round) => round.ratio.toFixed(1)).join(', ');
  const times = `${privet.micros.toFixed(0)} µs against ${privoxy.micros.toFixed(0)} µs; the median of ${spread}`;
  rows.push(
    { what, figure: `${ratio.toFixed(1)}× cheaper (${times})`, goal: atLeast(ratio, least, '×') },
    { what: `${what}: peak memory`, figure: `${privet.peak.toFixed(0)} MB against ${privoxy.peak.toFixed(0)} MB` },
  );
}
report("Processor time per request, against Privoxy's", rows);
await closeAll();

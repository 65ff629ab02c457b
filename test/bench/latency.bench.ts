// How long small requests take at a fixed rate, alone and while large pages are being filtered.
import assert from 'node:assert/strict';
import http from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { STOCK_FILES } from '../support/corpus.ts';
import { get } from '../support/device.ts';
import { closeAll } from '../support/servers.ts';
import { type Contender, mediansSideBySide } from './contenders.ts';
import { configFor, PAGE_URLS, startWeb } from './device-rules.ts';
import { atLeast, median, report } from './report.ts';

const SMALL_PER_SECOND = 200;
const PAGES_PER_SECOND = 20;
const WARM_UP_SECONDS = 2.5;
const SECONDS = 5;

const web = await startWeb();

/** Each request is sent on time, whether or not the earlier ones have been answered. */
async function atRate(port: number, urls: readonly string[], perSecond: number, seconds: number) {
  const agent = new http.Agent({ keepAlive: true });
  const timed = async (url: string) => {
    const sentAt = performance.now();
    assert.equal((await get(port, url, { agent })).status, 200);
    return performance.now() - sentAt;
  };
  const answers: Promise<number>[] = [];
  for (const startedAt = performance.now(); answers.length < perSecond * seconds; ) {
    await sleep(Math.max(0, startedAt + (answers.length * 1000) / perSecond - performance.now()));
    answers.push(timed(urls[answers.length % urls.length]));
  }
  const times = (await Promise.all(answers)).sort((a, b) => a - b);
  agent.destroy();
  return { median: median(times), slow: times[Math.floor(times.length * 0.99)] };
}

async function measure({ port }: Pick<Contender, 'port'>) {
  const small = (seconds: number) => atRate(port, ['http://www.example.org/a.zip'], SMALL_PER_SECOND, seconds);
  const withPages = (seconds: number) =>
    Promise.all([small(seconds), atRate(port, PAGE_URLS, PAGES_PER_SECOND, seconds)]);
  await withPages(WARM_UP_SECONDS);
  const [busy] = await withPages(SECONDS);
  const alone = await small(SECONDS);
  return { aloneMedian: alone.median, aloneSlow: alone.slow, busyMedian: busy.median, busySlow: busy.slow };
}

const direct = await measure(web);
const { privoxy, privet } = await mediansSideBySide({ config: configFor(STOCK_FILES, web.authority) }, measure);
const describe = (middle: number, slow: number) =>
  `median ${middle.toFixed(2)} ms, 99th percentile ${slow.toFixed(1)} ms`;
const ratio = privoxy.busySlow / privet.busySlow;
report(`Latency of ${SMALL_PER_SECOND} small requests a second, with the stock rules`, [
  ...Object.entries({ 'No proxy': direct, Privoxy: privoxy, Privet: privet }).flatMap(([name, times]) => [
    { what: name, figure: describe(times.aloneMedian, times.aloneSlow) },
    {
      what: `${name}, beside ${PAGES_PER_SECOND} real pages a second`,
      figure: describe(times.busyMedian, times.busySlow),
    },
  ]),
  { what: 'The 99th percentile beside filtered pages', figure: `${ratio.toFixed(1)}×`, goal: atLeast(ratio, 1, '×') },
]);
await closeAll();

// How long small requests take at a fixed rate, alone and while large pages are being filtered.
import assert from 'node:assert/strict';
import http from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { STOCK_FILES } from '../support/corpus.ts';
import { get } from '../support/device.ts';
import { closeAll } from '../support/servers.ts';
import { type Contender, sideBySide } from './contenders.ts';
import { configFor, PAGE_URLS, startWeb } from './device-rules.ts';
import { median, report } from './report.ts';

const SMALL_PER_SECOND = 500;
const PAGES_PER_SECOND = 20;
const SECONDS = 5;

const web = await startWeb();

/** Each request sets out on time, whether or not the earlier ones have been answered. */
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
  return `median ${median(times).toFixed(2)} ms, 99th percentile ${times[Math.floor(times.length * 0.99)].toFixed(1)} ms`;
}

async function measure({ port }: Pick<Contender, 'port'>) {
  const small = (seconds: number) => atRate(port, ['http://www.example.org/a.zip'], SMALL_PER_SECOND, seconds);
  const withPages = (seconds: number) =>
    Promise.all([small(seconds), atRate(port, PAGE_URLS, PAGES_PER_SECOND, seconds)]);
  await withPages(SECONDS);
  return { alone: await small(SECONDS), busy: (await withPages(SECONDS))[0] };
}

const direct = await measure(web);
const { privoxy, privet } = await sideBySide({ config: configFor(STOCK_FILES, web.authority) }, measure);
report(
  `Latency of ${SMALL_PER_SECOND} small requests a second, with the stock rules`,
  Object.entries({ 'No proxy': direct, Privoxy: privoxy, Privet: privet }).flatMap(([name, { alone, busy }]) => [
    { what: name, figure: alone },
    { what: `${name}, beside ${PAGES_PER_SECOND} real pages a second`, figure: busy },
  ]),
);
await closeAll();

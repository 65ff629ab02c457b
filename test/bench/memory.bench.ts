// Idle and peak memory beside Privoxy and an empty Node process, under the same traffic.
import http from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { corpusUrls, STOCK_FILES } from '../support/corpus.ts';
import { ANY_PORT, get, startProxyProcess } from '../support/device.ts';
import { startPrivoxy } from '../support/privoxy.ts';
import { closeAll } from '../support/servers.ts';
import { compileConfig, configFor, LARGE_FILES, PAGE_URLS, startWeb } from './device-rules.ts';
import { emptyNodeMegabytes, peakMegabytes, residentMegabytes } from './process-usage.ts';
import { type Row, report } from './report.ts';

const CLIENTS = 16;
const web = await startWeb();
const some = corpusUrls().filter((_, index) => index % 30 === 0);
const urls = [...some.map((url) => url.replace(/^https/, 'http')), ...PAGE_URLS, ...PAGE_URLS];

async function measure(port: number, pid: number | undefined) {
  await sleep(1000);
  const idle = residentMegabytes(pid);
  const agent = new http.Agent({ keepAlive: true });
  const queue = urls.values();
  const client = async () => {
    // Privoxy may close a connection just as it is reused.
    for (const url of queue) await get(port, url, { agent }).catch(() => get(port, url));
  };
  await Promise.all(Array.from({ length: CLIENTS }, client));
  return `${idle.toFixed(0)} MB idle, ${peakMegabytes(pid).toFixed(0)} MB at the peak`;
}

const rows: Row[] = [{ what: 'An empty Node process', figure: `${(await emptyNodeMegabytes()).toFixed(0)} MB` }];
for (const [name, files] of Object.entries({ 'stock rules': STOCK_FILES, '103,000 more patterns': LARGE_FILES })) {
  const config = configFor(files, web.authority);
  const privoxy = await startPrivoxy({ config });
  // Privoxy is ready only once it has answered.
  await get(privoxy.port, urls[0]);
  rows.push({ what: `Privoxy, ${name}`, figure: await measure(privoxy.port, privoxy.pid) });
  await privoxy.stop();
  const privet = await startProxyProcess([compileConfig(config), ...ANY_PORT]);
  await get(privet.port, urls[0]);
  rows.push({ what: `Privet, ${name}`, figure: await measure(privet.port, privet.child.pid) });
  await privet.stop();
}
await closeAll();
report(
  `Memory, with ${CLIENTS} clients fetching ${some.length} real URLs and ${PAGE_URLS.length} real pages twice`,
  rows,
);

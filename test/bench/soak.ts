// Mixed traffic through `privet-proxy` and `privet run` while their rules change, for ten minutes or for SOAK_SECONDS.
// Memory and descriptors must stay flat, and no request may be lost.
import { setTimeout as sleep } from 'node:timers/promises';
import { closeAll } from '../support/servers.ts';
import { openDescriptors, residentMegabytes } from './process-usage.ts';
import { atMost, median, type Row, report } from './report.ts';
import { type Flatness, type Subject, startDevice, startWithConsole } from './soak/proxies.ts';
import { startTraffic } from './soak/traffic.ts';

const SECONDS = Number(process.env.SOAK_SECONDS ?? 600);
const PAUSE_MS = 2000;

/** The first quarter is left out, while the heap finds its size. */
function growth(what: string, samples: readonly number[], { level, allowed }: Flatness, unit = ''): Row {
  const quarters = [0, 1, 2, 3].map((index) =>
    level(samples.slice((samples.length * index) / 4, (samples.length * (index + 1)) / 4)),
  );
  return {
    what: `${what}, by quarter`,
    figure: quarters.map(Math.round).join(', ') + unit,
    goal: atMost(quarters[3] - quarters[1], allowed, `${unit} more than in the second`),
  };
}

async function soak({ name, proxy, memory, change }: Subject) {
  const finish = await startTraffic(proxy.port);
  const megabytes: number[] = [];
  const descriptors: number[] = [];
  for (const end = Date.now() + SECONDS * 1000; Date.now() < end; ) {
    await change(megabytes.length);
    await sleep(PAUSE_MS);
    megabytes.push(residentMegabytes(proxy.child.pid));
    descriptors.push(openDescriptors(proxy.child.pid));
  }
  const { answered, lost } = await finish();
  const alerts = proxy.log.split('\n').filter((line) => line.includes(' Error: '));
  for (const line of new Set([...lost, ...alerts])) console.error(line);
  report(`${name}: ${SECONDS} seconds of mixed traffic and changing rules`, [
    { what: 'Visits, and changes', figure: `${answered}, and ${megabytes.length}` },
    { what: 'Visits lost', figure: String(lost.length), goal: atMost(lost.length, 0) },
    { what: 'Errors logged', figure: String(alerts.length), goal: atMost(alerts.length, 0) },
    growth('Memory', megabytes, memory, ' MB'),
    growth('Open descriptors', descriptors, { level: median, allowed: 10 }),
  ]);
}

try {
  await Promise.all([await startDevice(), await startWithConsole()].map(soak));
} finally {
  await closeAll();
}

// What pages that are made to exhaust the proxy cost its other users.

import { startUnderAttack } from '../support/hostile-pages.ts';
import { closeAll } from '../support/servers.ts';
import { peakMegabytes } from './process-usage.ts';
import { atMost, type Row, report } from './report.ts';

const ATTACKS = [
  ['gzip-bomb', 1, 'A gzip that expands to 512 MB'],
  ['gzip-bomb', 100, '100 of those at once'],
  ['zstd-bomb', 100, '100 such zstd bodies at once'],
  ['runaway', 1, 'A runaway regex'],
  ['runaway', 4, '4 of those at once'],
  ['runaway', 100, '100 of those at once'],
] as const;

function waitRow(what: string, waits: readonly number[]): Row {
  const longest = Math.max(...waits);
  return { what, figure: `${longest.toFixed(0)} ms`, goal: atMost(longest, 1000, ' ms') };
}

const rows: Row[] = [];
for (const [name, count, what] of ATTACKS) {
  const { proxy, attack } = await startUnderAttack();
  const start = performance.now();
  const { waits, connectedWaits } = await attack(name, count);
  const seconds = (performance.now() - start) / 1000;
  const peak = peakMegabytes(proxy.child.pid);
  await closeAll();
  rows.push(
    { what: `${what}: time until it has arrived`, figure: `${seconds.toFixed(2)} s` },
    waitRow(`${what}: longest wait of a connected client`, connectedWaits),
    // Node accepts one connection in each event-loop iteration, so a new client queues behind all the others.
    waitRow(`${what}: longest wait of a new client`, waits),
    { what: `${what}: peak memory`, figure: `${peak.toFixed(0)} MB`, goal: atMost(peak, 400, ' MB') },
  );
}
report('Hostile pages', rows);

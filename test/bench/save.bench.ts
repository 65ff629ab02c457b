// How soon `privet run` serves a saved line, beside large files that have not changed. The time runs from the write to
// the first answer under the new rule, so it includes noticing the change and waiting for the file to settle.
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { runPrivet } from '../support/cli.ts';
import { corpusPath } from '../support/corpus.ts';
import { ANY_PORT, markAt, markedRules, replaceFile, startRun } from '../support/device.ts';
import { closeAll } from '../support/servers.ts';
import { tempFolder } from '../support/temp-folder.ts';
import { generatedFile, madeUpDomain } from './compile-cost.ts';
import { atLeast, median, type Row, report } from './report.ts';
import { milliseconds } from './timing.ts';

const SAVES = 9;
const COMPILES = 3;
const PAUSE_MS = 300;
const PROBE_INTERVAL_MS = 2;

const hosts = generatedFile('hosts', '127.0.0.1 localhost', 200_000, (index) => `0.0.0.0 ${madeUpDomain(index)}`);
const BESIDE = {
  '103,000 patterns': [`actionsfile ${corpusPath('large.action')}`],
  'EasyList and EasyPrivacy': ['easylist', 'easyprivacy'].map((name) => `blocklist ${corpusPath(`lists/${name}.txt`)}`),
  '200,000 hosts': [`blocklist ${hosts}`],
};

const rows: Row[] = [];
for (const [what, lines] of Object.entries(BESIDE)) {
  const folder = tempFolder({
    config: [...lines, 'actionsfile user.action'].join('\n'),
    'user.action': markedRules(0),
  });
  const output = path.join(tempFolder(), 'rules.privet');
  const compiles: number[] = [];
  while (compiles.length < COMPILES)
    compiles.push(await milliseconds(() => runPrivet(['compile', folder, '-o', output])));
  if (!fs.existsSync(output)) throw new Error(`cannot compile ${what}`);

  const proxy = await startRun([folder, ...ANY_PORT]);
  const saves: number[] = [];
  for (let mark = 1; mark <= SAVES; mark++) {
    // At uneven moments, so that the saves do not fall into step with the polling.
    await sleep(PAUSE_MS + 7 * mark);
    saves.push(
      await milliseconds(async () => {
        replaceFile(path.join(folder, 'user.action'), markedRules(mark));
        while ((await markAt(proxy.port)) !== String(mark)) await sleep(PROBE_INTERVAL_MS);
      }),
    );
  }
  await closeAll();

  const [save, compile] = [median(saves), median(compiles)];
  rows.push({
    what: `beside ${what}`,
    figure: `${save.toFixed(0)} ms, against ${compile.toFixed(0)} ms for \`privet compile\`: ${(compile / save).toFixed(1)}×`,
    goal: atLeast(compile / save, 10, '×'),
  });
}
report('Saving one line under `privet run`', rows);

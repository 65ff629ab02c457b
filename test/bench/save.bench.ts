// What a saved line costs beside large files that have not changed. The first figure is the compiler's own work, in one
// warm process. The second is for `privet run`, from the write to the first answer under the new rule, so it includes
// noticing the change and the 60 ms for which a file must stay unchanged.
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { compileProject } from '../../compiler/compile.ts';
import { ParseCache } from '../../compiler/load/parse-cache.ts';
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

const saveIn = (folder: string, mark: number) => replaceFile(path.join(folder, 'user.action'), markedRules(mark));

async function medianOf(count: number, measure: (round: number) => Promise<number>) {
  const times: number[] = [];
  while (times.length < count) times.push(await measure(times.length + 1));
  return median(times);
}

async function inCompiler(folder: string) {
  const compile = (cache?: ParseCache) => milliseconds(() => compileProject([folder], { cache, withSources: true }));
  const cache = new ParseCache();
  await compile(cache);
  const save = await medianOf(SAVES, (mark) => {
    saveIn(folder, -mark);
    return compile(cache);
  });
  return { save, full: await medianOf(COMPILES, () => compile()) };
}

async function underRun(folder: string) {
  const output = path.join(tempFolder(), 'rules.privet');
  const full = await medianOf(COMPILES, () => milliseconds(() => runPrivet(['compile', folder, '-o', output])));
  if (!fs.existsSync(output)) throw new Error(`cannot compile ${folder}`);

  const proxy = await startRun([folder, ...ANY_PORT]);
  const save = await medianOf(SAVES, async (mark) => {
    // At uneven moments, so that the saves do not fall into step with the polling.
    await sleep(PAUSE_MS + 7 * mark);
    return milliseconds(async () => {
      saveIn(folder, mark);
      while ((await markAt(proxy.port)) !== String(mark)) await sleep(PROBE_INTERVAL_MS);
    });
  });
  await closeAll();
  return { save, full };
}

const row = (what: string, { save, full }: { save: number; full: number }): Row => ({
  what,
  figure: `${save.toFixed(0)} ms against ${full.toFixed(0)} ms: ${(full / save).toFixed(1)}×`,
  goal: atLeast(full / save, 10, '×'),
});

const rows: Row[] = [];
for (const [what, lines] of Object.entries(BESIDE)) {
  const config = [...lines, 'actionsfile user.action'].join('\n');
  const folder = tempFolder({ config, 'user.action': markedRules(0) });
  rows.push(row(`beside ${what}: recompiled, against a full compile`, await inCompiler(folder)));
  rows.push(row(`beside ${what}: served, against \`privet compile\``, await underRun(folder)));
}
report('Saving one line', rows);

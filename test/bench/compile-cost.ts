import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { loadBundle } from 'privet/runtime';
import { PRIVET } from '../support/cli.ts';
import { corpusUrls } from '../support/corpus.ts';
import { tempFolder } from '../support/temp-folder.ts';
import { median } from './report.ts';
import { inBatches, milliseconds, timed } from './timing.ts';

const REPORT_USAGE = 'data:text/javascript,process.on("exit",()=>console.log(JSON.stringify(process.resourceUsage())))';

/** What one command of `privet` costs as a whole process. */
export async function commandCost(args: readonly string[]) {
  const { result, ms } = await timed(() =>
    execFileSync(process.execPath, ['--import', REPORT_USAGE, PRIVET, ...args], { encoding: 'utf8', stdio: 'pipe' }),
  );
  const usage: NodeJS.ResourceUsage = JSON.parse(result.trim().split('\n').at(-1) ?? '');
  return {
    seconds: ms / 1000,
    cpuSeconds: (usage.userCPUTime + usage.systemCPUTime) / 1e6,
    peakMegabytes: usage.maxRSS / 1024,
  };
}

/** What `privet compile` costs, and what a decision from its bundle costs. */
export async function costOf(inputs: readonly string[], headers?: Record<string, string>) {
  const output = path.join(tempFolder(), 'rules.privet');
  const { seconds, peakMegabytes } = await commandCost(['compile', ...inputs, '-o', output]);
  const bundle = fs.readFileSync(output);
  const options = headers && { headers };
  const times: number[] = [];
  // The first load only warms up the JIT. The second has decoded no rule yet.
  for (const rules of [loadBundle(bundle), loadBundle(bundle)]) {
    times.length = 0;
    for (const urls of inBatches(corpusUrls(), 9)) {
      const time = await milliseconds(() => {
        for (const url of urls) rules.decide(url, options);
      });
      times.push((time * 1000) / urls.length);
    }
  }
  return {
    seconds,
    peakMegabytes,
    bundleMegabytes: bundle.length / 1e6,
    decisionMicros: median(times),
  };
}

export function describeCost({
  seconds,
  peakMegabytes,
  bundleMegabytes,
  decisionMicros,
}: Awaited<ReturnType<typeof costOf>>) {
  const compiling = `compiles in ${seconds.toFixed(2)} s and ${peakMegabytes.toFixed(0)} MB`;
  return `${compiling}, bundle ${bundleMegabytes.toFixed(2)} MB, decision ${decisionMicros.toFixed(2)} µs`;
}

const SYLLABLES = 'ad ban cli da ex fo get hit in jo ka lo met net om pix qu ro stat track ul vi web xo yo zen'.split(
  ' ',
);
const ENDINGS = ['com', 'com', 'com', 'net', 'org', 'io', 'de', 'co.uk'];

/** A pronounceable word that no other index gives. */
export function madeUpWord(index: number) {
  const digits = [...((index * 7919 + 500_000) % 11_881_376).toString(26)];
  return digits.map((digit) => SYLLABLES[Number.parseInt(digit, 26)]).join('');
}

export const madeUpDomain = (index: number) => `${madeUpWord(index)}.${ENDINGS[index % ENDINGS.length]}`;

export function generatedFile(name: string, head: string, count: number, line: (index: number) => string) {
  return path.join(
    tempFolder({ [name]: `${head}\n${Array.from({ length: count }, (_, index) => line(index)).join('\n')}\n` }),
    name,
  );
}

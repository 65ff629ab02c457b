// How costs grow with the number of rules. The generated rules have the mix of the public lists: nine in ten are a
// host, and the rest have a path, with or without a host.
import path from 'node:path';
import { commandCost, costOf, describeCost, generatedFile, madeUpDomain, madeUpWord } from './compile-cost.ts';
import { atMost, report } from './report.ts';

function pattern(index: number) {
  if (index % 25 === 0) return `/(.*/)?${madeUpWord(index)}\\.js`;
  return index % 16 === 0 ? `.${madeUpDomain(index)}/${madeUpWord(index + 1)}/` : `.${madeUpDomain(index)}`;
}

const COUNTS = [1000, 10_000, 100_000, 1_000_000];
const costs = [];
for (const count of COUNTS) costs.push(await costOf([generatedFile('a.action', '{+block{Listed.}}', count, pattern)]));

const growth = (what: string, ratio: number, most: number) => ({
  what,
  figure: `${ratio.toFixed(1)}×`,
  goal: atMost(ratio, most, '×'),
});
const [least, , usual, most] = costs;
report('Growth with the number of rules', [
  ...costs.map((cost, index) => ({ what: `${COUNTS[index].toLocaleString('en')} rules`, figure: describeCost(cost) })),
  growth('a decision, at 1,000 times the rules', most.decisionMicros / least.decisionMicros, 3),
  growth('compile time, at ten times 100,000', most.seconds / usual.seconds, 12),
  growth('compile memory, at ten times 100,000', most.peakMegabytes / usual.peakMegabytes, 12),
]);

const MILLION_OF = {
  'patterns with paths': ['a.action', '{+block{Listed.}}', (index) => `.${madeUpDomain(index)}/${index.toString(36)}/`],
  'Adblock rules': ['list', '[Adblock]', (index) => `||${madeUpDomain(index)}^${index % 10 ? '' : '$third-party'}`],
} satisfies Record<string, [name: string, head: string, line: (index: number) => string]>;

const rows = [];
for (const [what, [name, head, line]] of Object.entries(MILLION_OF)) {
  const [before, after] = [0, 10].map((shift) => generatedFile(name, head, 1e6, (index) => line(index + shift)));
  const output = path.join(path.dirname(before), 'rules.privet');
  for (const args of [
    ['compile', before, '-o', output],
    ['check', before],
    ['diff', before, after],
  ]) {
    const { cpuSeconds, peakMegabytes } = await commandCost(args);
    rows.push({
      what: `\`${args[0]}\`, ${what}`,
      figure: `${cpuSeconds.toFixed(1)} s of CPU, ${peakMegabytes.toFixed(0)} MB`,
    });
  }
}
report('A million rules', rows);

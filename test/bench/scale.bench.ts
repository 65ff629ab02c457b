// How costs grow with the number of rules. The generated rules have the mix of the public lists: nine in ten are a
// host, and the rest have a path, with or without a host.
import { costOf, describeCost, generatedFile, madeUpDomain, madeUpWord } from './compile-cost.ts';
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

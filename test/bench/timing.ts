import { median } from './report.ts';

export async function milliseconds(work: () => unknown) {
  globalThis.gc?.();
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** Times two rivals in turn, each going first in every other round. The ratio is theirs over ours. */
export async function alternate(rounds: number, ours: (round: number) => unknown, theirs: (round: number) => unknown) {
  const times = { ours: [] as number[], theirs: [] as number[] };
  for (let round = 0; round < rounds; round++) {
    const turns = [
      ['ours', ours],
      ['theirs', theirs],
    ] as const;
    for (const [name, work] of round % 2 ? turns.toReversed() : turns)
      times[name].push(await milliseconds(() => work(round)));
  }
  const ratio = median(times.theirs.map((time, round) => time / times.ours[round]));
  return { ours: median(times.ours), theirs: median(times.theirs), ratio };
}

/** The URLs dealt into hands, so that each round gets ones that no engine has seen, from all over the list. */
export function deal(urls: readonly string[], hands: number) {
  const distinct = [...new Set(urls)];
  const size = Math.floor(distinct.length / hands);
  return Array.from({ length: hands }, (_, hand) =>
    distinct.filter((_, index) => index % hands === hand).slice(0, size),
  );
}

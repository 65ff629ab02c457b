const FUZZ_FACTOR = Number(process.env.FUZZ_FACTOR ?? 1);
const SEED = Number(process.env.FUZZ_SEED ?? 20261221);

/** Options for `fc.assert`: the same cases on every run, unless `npm run fuzz` asks for more and new ones. */
export function propertyOptions(runs = 100) {
  return { seed: SEED, numRuns: runs * FUZZ_FACTOR };
}

/** No garbage collection is forced first, because that discards code that V8 has optimised. */
export async function timed<Result>(work: () => Result | Promise<Result>) {
  const start = performance.now();
  const result = await work();
  return { result, ms: performance.now() - start };
}

export const milliseconds = async (work: () => unknown) => (await timed(work)).ms;

/** Splits URLs into batches that share none, and that each sample the whole list. */
export function inBatches(urls: readonly string[], count: number) {
  const distinct = [...new Set(urls)];
  const size = Math.floor(distinct.length / count);
  return Array.from({ length: count }, (_, batch) =>
    distinct.filter((_, index) => index % count === batch).slice(0, size),
  );
}

/** Character codes, both ends included. A list of them need not be in order. */
export type CodeRange = readonly [from: number, to: number];

export const HIGHEST_BYTE = 0xff;
export const HIGHEST_CODE_POINT = 0x10ffff;

/** In order, with neighbours joined. */
export function mergeRanges(ranges: readonly CodeRange[]): CodeRange[] {
  const merged: [number, number][] = [];
  for (const [from, to] of ranges.toSorted((a, b) => a[0] - b[0])) {
    const last = merged.at(-1);
    if (last && from <= last[1] + 1) last[1] = Math.max(last[1], to);
    else merged.push([from, to]);
  }
  return merged;
}

export function negateRanges(ranges: readonly CodeRange[]): CodeRange[] {
  const gaps: CodeRange[] = [];
  let next = 0;
  for (const [from, to] of mergeRanges(ranges)) {
    if (from > next) gaps.push([next, from - 1]);
    next = to + 1;
  }
  return next > HIGHEST_CODE_POINT ? gaps : [...gaps, [next, HIGHEST_CODE_POINT]];
}

/** Reads ranges written as in a class, such as `0-9A-F_`. */
export function rangesOf(written: string): CodeRange[] {
  return Array.from(written.matchAll(/(.)(?:-(.))?/gs), ([, from, to = from]) => [
    from.charCodeAt(0),
    to.charCodeAt(0),
  ]);
}

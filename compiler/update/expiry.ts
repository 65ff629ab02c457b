const HOUR_MS = 3_600_000;
const DEFAULT_EXPIRY_MS = 24 * HOUR_MS;
/** Bounds on `Expires`, so that a list is neither polled constantly nor left unchecked. */
const [SHORTEST_MS, LONGEST_MS] = [HOUR_MS, 14 * 24 * HOUR_MS];

const UNITS = [
  [/^s(?:ec|$)/, 1000],
  [/^m(?:in|$)/, 60_000],
  [/^h/, HOUR_MS],
  [/^w/, 7 * 24 * HOUR_MS],
  [/^month/, 30 * 24 * HOUR_MS],
] as const;

/** How long a list stays fresh, given its `Expires` header, such as "4 days (update frequency)". */
export function expiryMs(expires = ''): number {
  // Some lists give a date instead of a period. They get the default.
  const [, count, unit] = /^\s*(\d+(?:\.\d+)?)\s*([a-z]+|$|(?=\())/.exec(expires.toLowerCase()) ?? [];
  const unitMs = /^(?:d(?:ays?)?)?$/.test(unit) ? 24 * HOUR_MS : UNITS.find(([name]) => name.test(unit))?.[1];
  if (count === undefined || unitMs === undefined) return DEFAULT_EXPIRY_MS;
  return Math.min(Math.max(Number(count) * unitMs, SHORTEST_MS), LONGEST_MS);
}

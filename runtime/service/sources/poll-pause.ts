const MAX_DOUBLINGS = 3;
const LONGEST_BACKOFF_MS = 3_600_000;
/** A device without rules lets nothing through, so it tries sooner than its interval says. */
const FIRST_RETRY_WITHOUT_RULES_MS = 1000;
const LONGEST_WITHOUT_RULES_MS = 60_000;
const POLL_JITTER = 0.1;
const BACKOFF_JITTER = 0.3;

interface PollHistory {
  readonly hasRules: boolean;
  /** How many polls in a row did not reach the host. */
  readonly failures: number;
  /** What the last response's Retry-After asks for. */
  readonly retryAfterMs?: number;
}

/** The wait before the next poll. Jitter keeps devices that started together from polling together. */
export function pollPause(intervalMs: number, history: PollHistory, random = Math.random()): number {
  // A mistaken Retry-After must not leave a device without updates for days.
  const asked = Math.min(history.retryAfterMs ?? 0, Math.max(intervalMs, LONGEST_BACKOFF_MS));
  return Math.max(backoff(intervalMs, history, random), asked * (1 + POLL_JITTER * random));
}

function backoff(intervalMs: number, { hasRules, failures }: PollHistory, random: number): number {
  const longest = Math.max(intervalMs, Math.min(intervalMs * 2 ** MAX_DOUBLINGS, LONGEST_BACKOFF_MS));
  const [usual, limit] = hasRules
    ? [intervalMs, longest]
    : [Math.min(intervalMs, FIRST_RETRY_WITHOUT_RULES_MS), Math.min(longest, LONGEST_WITHOUT_RULES_MS)];
  if (failures > 0) return Math.min(usual * 2 ** failures, limit) * (1 - BACKOFF_JITTER * random);
  return Math.min(intervalMs, limit) * (1 - POLL_JITTER * random);
}

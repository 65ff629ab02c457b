import { threadCpuMs } from './cpu-clock.ts';
import { runWithWatchdog } from './watchdog.ts';

/** The only limit by the wall clock. It is so far away that a very busy machine does not reach it. */
export const BACKSTOP_MS = 600_000;
/** Reading the CPU clock costs some microseconds, so most checks only read the wall clock. */
const READING_INTERVAL_MS = 2;
/** The watchdog waits this much longer than the budget is expected to last. */
const HEADROOM = 1.25;
/** One pause of the process must not make the next timeout very long. */
const MAX_TIMEOUT_GROWTH = 4;

export class OutOfTime extends Error {
  constructor() {
    super('out of time');
  }
}

/** A limit on the CPU time of the current thread, so that the machine's load does not decide whether work finishes. */
export class Budget {
  private remainingMs: number;
  private deadline: number | undefined;
  private nextReadingAt: number | undefined;
  /** The CPU clock at the last checkpoint. */
  private chargedUpTo: number | undefined;

  constructor(cpuMs: number) {
    this.remainingMs = cpuMs;
  }

  extend(cpuMs: number): void {
    this.remainingMs += cpuMs;
  }

  /** Whether the budget is used up. Outside `run`, counting starts about at the first call. This is a checkpoint. */
  isSpent(): boolean {
    const now = performance.now();
    this.nextReadingAt ??= now + READING_INTERVAL_MS;
    if (now < this.nextReadingAt) return this.remainingMs < 0;
    this.nextReadingAt = now + READING_INTERVAL_MS;
    this.deadline ??= now + BACKSTOP_MS;
    return this.charge() < 0 || now > this.deadline;
  }

  check(): void {
    if (this.isSpent()) throw new OutOfTime();
  }

  /**
   * Runs work that cannot check often enough by itself, such as a search by V8, and throws `OutOfTime` if it needs more
   * than the budget. Only a wall-clock watchdog can stop such work. If that fires early because the machine is busy,
   * `work` is called again and must resume from its last checkpoint. The time since that checkpoint is not charged.
   */
  run<Result>(work: () => Result): Result {
    const deadline = performance.now() + BACKSTOP_MS;
    let result: Result | undefined;
    const attempt = (): void => {
      result = work();
    };
    for (let wallPerCpu = HEADROOM; ; ) {
      const timeoutMs = Math.max(1, Math.min(this.remainingMs * wallPerCpu, deadline - performance.now()));
      const start = threadCpuMs();
      this.chargedUpTo = start;
      if (runWithWatchdog(timeoutMs, attempt)) {
        if (this.charge() < 0) throw new OutOfTime();
        return result as Result;
      }
      const end = threadCpuMs();
      if (end - this.chargedUpTo >= this.remainingMs || performance.now() >= deadline) throw new OutOfTime();
      const observed = Math.max(1, timeoutMs / (end - start));
      wallPerCpu = Math.min(observed * HEADROOM, wallPerCpu * MAX_TIMEOUT_GROWTH);
    }
  }

  private charge(): number {
    const [from, now] = [this.chargedUpTo, threadCpuMs()];
    // In this order, an interruption between the two cannot charge the same time twice.
    this.chargedUpTo = now;
    this.remainingMs -= now - (from ?? now);
    return this.remainingMs;
  }
}

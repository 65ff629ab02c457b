const TICK_MS = 250;
const TICKS_PER_SECOND = 1000 / TICK_MS;

/** A coarse count-down. Setting or renewing it is one store, so it may be done for every read. */
export class Timer {
  /** Its place among the running timers, or -1 once it has been removed. */
  index = -1;
  private readonly onExpiry: () => void;
  private span = Number.POSITIVE_INFINITY;
  private left = Number.POSITIVE_INFINITY;

  constructor(onExpiry: () => void) {
    this.onExpiry = onExpiry;
  }

  /** Expires no sooner than `seconds` from now, and at most a tick later. */
  set(seconds: number): void {
    this.span = seconds * TICKS_PER_SECOND + 1;
    this.left = this.span;
  }

  /** Like `set`, but never gives more time than was set. */
  shorten(seconds: number): void {
    this.span = Math.min(this.span, seconds * TICKS_PER_SECOND + 1);
    this.left = Math.min(this.left, this.span);
  }

  renew(): void {
    this.left = this.span;
  }

  clear(): void {
    this.set(Number.POSITIVE_INFINITY);
  }

  tick(): void {
    if (--this.left > 0) return;
    this.clear();
    this.onExpiry();
  }
}

/** Drives all timers from one interval, which runs only while there are any. */
export class Timers {
  /** Not a Set: with an entry for each request, that would keep allocating new tables in the old generation. */
  private readonly timers: Timer[] = [];
  private interval: NodeJS.Timeout | undefined;

  add(onExpiry: () => void): Timer {
    const timer = new Timer(onExpiry);
    timer.index = this.timers.push(timer) - 1;
    this.interval ??= setInterval(() => this.tick(), TICK_MS).unref();
    return timer;
  }

  remove(timer: Timer): void {
    if (timer.index < 0) return;
    const last = this.timers.pop();
    if (last !== undefined && last !== timer) {
      this.timers[timer.index] = last;
      last.index = timer.index;
    }
    timer.index = -1;
  }

  private tick(): void {
    // A copy, since a timer that expires may remove others.
    for (const timer of [...this.timers]) if (timer.index >= 0) timer.tick();
    if (this.timers.length > 0) return;
    clearInterval(this.interval);
    this.interval = undefined;
  }
}

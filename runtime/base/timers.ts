const TICK_MS = 250;
const TICKS_PER_SECOND = 1000 / TICK_MS;

/** A coarse count-down. Setting or renewing it is one store, so it may be done for every read. */
export class Timer {
  private onExpiry: (() => void) | undefined;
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
    this.onExpiry?.();
  }

  /** A Set's old tables outlive a removal until the next full collection, and must not keep a whole request alive. */
  release(): void {
    this.onExpiry = undefined;
  }
}

/** Drives all timers from one interval, which runs only while there are any. */
export class Timers {
  private readonly timers = new Set<Timer>();
  private interval: NodeJS.Timeout | undefined;

  add(onExpiry: () => void): Timer {
    const timer = new Timer(onExpiry);
    this.timers.add(timer);
    this.interval ??= setInterval(() => this.tick(), TICK_MS).unref();
    return timer;
  }

  remove(timer: Timer): void {
    this.timers.delete(timer);
    timer.release();
  }

  private tick(): void {
    for (const timer of this.timers) timer.tick();
    if (this.timers.size > 0) return;
    clearInterval(this.interval);
    this.interval = undefined;
  }
}

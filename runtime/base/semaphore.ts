/**
 * A weighted semaphore that serves in order of arrival. While any capacity is free, the next caller gets its whole
 * weight, so a weight above the capacity cannot wait for ever.
 */
export class Semaphore {
  private readonly capacity: number;
  private readonly maxWaitMs: number | undefined;
  private readonly queue = new Set<() => void>();
  private used = 0;

  /** With `maxWaitMs`, a caller that has waited that long is rejected. */
  constructor(capacity: number, maxWaitMs?: number) {
    this.capacity = capacity;
    this.maxWaitMs = maxWaitMs;
  }

  /** Whether a new caller would have to wait. */
  get full(): boolean {
    return this.used >= this.capacity;
  }

  /** The number of callers in the queue. */
  get waiting(): number {
    return this.queue.size;
  }

  acquire(weight = 1): Promise<void> {
    return new Promise((resolve, reject) => {
      let timer: NodeJS.Timeout | undefined;
      const admit = (): void => {
        this.queue.delete(admit);
        clearTimeout(timer);
        this.used += weight;
        resolve();
      };
      if (!this.full) return admit();
      this.queue.add(admit);
      if (this.maxWaitMs === undefined) return;
      timer = setTimeout(() => {
        this.queue.delete(admit);
        reject(new Error('too many others are running'));
      }, this.maxWaitMs);
    });
  }

  /** A weight may be released in several parts. */
  release(weight = 1): void {
    this.used -= weight;
    for (const admit of this.queue) {
      if (this.full) return;
      admit();
    }
  }

  /** Holds `weight` while `task` runs. */
  async run<Result>(task: () => Promise<Result>, weight = 1): Promise<Result> {
    await this.acquire(weight);
    try {
      return await task();
    } finally {
      this.release(weight);
    }
  }
}

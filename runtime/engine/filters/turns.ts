/** Lets a few tasks run at once, and has the others wait in order, but not for ever. */
export class Turns {
  readonly #most: number;
  readonly #longestWaitMs: number;
  readonly #waiting = new Set<() => void>();
  #running = 0;

  constructor(most: number, longestWaitMs: number) {
    this.#most = most;
    this.#longestWaitMs = longestWaitMs;
  }

  /** Whether a new task would have to wait. */
  get busy(): boolean {
    return this.#running >= this.#most;
  }

  async take<Result>(task: () => Promise<Result>): Promise<Result> {
    if (this.busy) await this.wait();
    else this.#running++;
    try {
      return await task();
    } finally {
      const [next] = this.#waiting;
      if (next) next();
      else this.#running--;
    }
  }

  private wait(): Promise<void> {
    return new Promise((resolve, reject) => {
      const start = (): void => {
        this.#waiting.delete(start);
        clearTimeout(timer);
        resolve();
      };
      const timer = setTimeout(() => {
        this.#waiting.delete(start);
        reject(new Error('too many others are running'));
      }, this.#longestWaitMs);
      this.#waiting.add(start);
    });
  }
}

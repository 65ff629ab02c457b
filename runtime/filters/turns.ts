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

  get busy(): boolean {
    return this.#running > 0;
  }

  async take<Result>(task: () => Promise<Result>): Promise<Result> {
    if (this.#running < this.#most) this.#running++;
    else await this.wait();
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

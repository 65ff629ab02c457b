/** Shares out a number of bytes, first come first served. While any are left, a taker gets all it asks for. */
export class ByteAllowance {
  readonly #total: number;
  #taken = 0;
  readonly #waiting: { readonly bytes: number; readonly proceed: () => void }[] = [];

  constructor(total: number) {
    this.#total = total;
  }

  /** Resolves when it is this taker's turn. */
  take(bytes: number): Promise<void> {
    return new Promise((proceed) => {
      this.#waiting.push({ bytes, proceed });
      this.#serve();
    });
  }

  give(bytes: number): void {
    this.#taken -= bytes;
    this.#serve();
  }

  #serve(): void {
    while (this.#taken < this.#total) {
      const next = this.#waiting.shift();
      if (!next) return;
      this.#taken += next.bytes;
      next.proceed();
    }
  }
}

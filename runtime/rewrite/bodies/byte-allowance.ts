/** Shares out a number of bytes, first come first served. One taker alone may have more than all of them. */
export class ByteAllowance {
  readonly #total: number;
  #taken = 0;
  readonly #waiting: { readonly bytes: number; readonly proceed: () => void }[] = [];

  constructor(total: number) {
    this.#total = total;
  }

  /** Resolves once the bytes are free. */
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
    while (this.#waiting.length > 0) {
      const { bytes, proceed } = this.#waiting[0];
      if (this.#taken > 0 && this.#taken + bytes > this.#total) return;
      this.#waiting.shift();
      this.#taken += bytes;
      proceed();
    }
  }
}

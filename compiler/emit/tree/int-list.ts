/** A growing list of 32-bit integers. It takes half the memory of an array, and the garbage collector never reads it. */
export class IntList {
  #items = new Int32Array(8);
  #length = 0;

  get length(): number {
    return this.#length;
  }

  /** A view, which holds until the next `push`. */
  get items(): Int32Array {
    return this.#items.subarray(0, this.#length);
  }

  push(value: number): void {
    if (this.#length === this.#items.length) {
      const larger = new Int32Array(2 * this.#length);
      larger.set(this.#items);
      this.#items = larger;
    }
    this.#items[this.#length++] = value;
  }
}

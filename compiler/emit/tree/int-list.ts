/** A growing list of 32-bit integers. It takes half the memory of an array, and the garbage collector never reads it. */
export class IntList {
  private buffer: Int32Array;
  private count = 0;

  constructor(expected = 0) {
    this.buffer = new Int32Array(Math.max(expected, 8));
  }

  get length(): number {
    return this.count;
  }

  /** A view, which holds until the next `push`. */
  get items(): Int32Array {
    return this.buffer.subarray(0, this.count);
  }

  push(value: number): void {
    if (this.count === this.buffer.length) {
      const larger = new Int32Array(2 * this.count);
      larger.set(this.buffer);
      this.buffer = larger;
    }
    this.buffer[this.count++] = value;
  }
}

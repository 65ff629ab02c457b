/** Numbers distinct 32-bit hashes as they turn up. For a list's worth of keys a `Map` costs several times as much. */
export class HashIndex {
  private byNumber: Int32Array;
  private count = 0;
  /** Each holds a number plus one, or zero. There are twice as many as there is room for hashes. */
  private slots: Int32Array;

  constructor(expected: number) {
    this.byNumber = new Int32Array(2 ** (32 - Math.clz32(expected)));
    this.slots = new Int32Array(2 * this.byNumber.length);
  }

  /** By number. */
  get hashes(): Int32Array {
    return this.byNumber.subarray(0, this.count);
  }

  /** A hash that is new gets the next number. */
  numberOf(hash: number): number {
    if (this.count === this.byNumber.length) this.grow();
    const slots = this.slots;
    const mask = slots.length - 1;
    let slot = (hash ^ (hash >>> 16)) & mask;
    while (slots[slot] !== 0 && this.byNumber[slots[slot] - 1] !== hash) slot = (slot + 1) & mask;
    if (slots[slot] === 0) {
      this.byNumber[this.count++] = hash;
      slots[slot] = this.count;
    }
    return slots[slot] - 1;
  }

  private grow(): void {
    const known = this.byNumber;
    this.byNumber = new Int32Array(2 * known.length);
    this.slots = new Int32Array(4 * known.length);
    this.count = 0;
    for (const hash of known) this.numberOf(hash);
  }
}

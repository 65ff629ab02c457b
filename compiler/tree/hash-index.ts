/** Numbers distinct 32-bit hashes as they turn up. For a list's worth of keys a `Map` costs several times as much. */
export class HashIndex {
  /** By number. */
  readonly hashes: number[] = [];
  /** Each holds a number plus one, or zero. At most half are taken. */
  #slots: Int32Array;

  constructor(expected: number) {
    this.#slots = new Int32Array(2 ** (32 - Math.clz32(2 * expected + 1)));
  }

  /** A hash that is new gets the next number. */
  numberOf(hash: number): number {
    const slot = this.slotFor(hash);
    if (this.#slots[slot] !== 0) return this.#slots[slot] - 1;
    const count = this.hashes.push(hash);
    this.#slots[slot] = count;
    if (2 * count > this.#slots.length) this.grow();
    return count - 1;
  }

  private slotFor(hash: number): number {
    const slots = this.#slots;
    const mask = slots.length - 1;
    let slot = (hash ^ (hash >>> 16)) & mask;
    while (slots[slot] !== 0 && this.hashes[slots[slot] - 1] !== hash) slot = (slot + 1) & mask;
    return slot;
  }

  private grow(): void {
    this.#slots = new Int32Array(2 * this.#slots.length);
    for (const [number, hash] of this.hashes.entries()) this.#slots[this.slotFor(hash)] = number + 1;
  }
}

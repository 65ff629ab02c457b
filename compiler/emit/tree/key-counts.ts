/** Counts 32-bit keys. For a list's worth of keys a `Map` costs several times as much. */
export class KeyCounts {
  /** Pairs of a key and its count, in open addressing. At least a quarter of them are free, with a count of zero. */
  private slots: Int32Array;
  /** How many distinct keys it has. */
  size = 0;

  constructor(expected = 0) {
    this.slots = new Int32Array(2 * 2 ** (32 - Math.clz32(1.34 * expected + 4)));
  }

  get(key: number): number {
    return this.slots[this.slotOf(key) + 1];
  }

  /** Gives the new count. `count` must be above zero. */
  add(key: number, count = 1): number {
    if (8 * this.size >= 3 * this.slots.length) this.grow();
    const slots = this.slots;
    const slot = this.slotOf(key);
    if (slots[slot + 1] === 0) this.size++;
    slots[slot] = key;
    slots[slot + 1] += count;
    return slots[slot + 1];
  }

  private slotOf(key: number): number {
    const slots = this.slots;
    const mask = slots.length - 2;
    let slot = (Math.imul(key, 0x9e3779b1) >>> (Math.clz32(slots.length) + 1)) & mask;
    while (slots[slot + 1] !== 0 && slots[slot] !== key) slot = (slot + 2) & mask;
    return slot;
  }

  private grow(): void {
    const known = this.slots;
    this.slots = new Int32Array(2 * known.length);
    this.size = 0;
    for (let slot = 0; slot < known.length; slot += 2) if (known[slot + 1] > 0) this.add(known[slot], known[slot + 1]);
  }
}

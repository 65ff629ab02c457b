/** Counts keys in bounded memory. When it is full, it forgets the rarer half, so only small counts can be too low. */
export class TopCounter {
  private counts = new Map<string, number>();

  constructor(private readonly capacity: number) {}

  add(key: string): void {
    const before = this.counts.get(key);
    if (before !== undefined) return void this.counts.set(key, before + 1);
    if (this.counts.size >= this.capacity) this.counts = new Map(this.top(this.capacity / 2));
    // A substring would keep the whole of its request's head in memory.
    this.counts.set(Buffer.from(key).toString(), 1);
  }

  top(length: number): [key: string, count: number][] {
    return [...this.counts].sort((a, b) => b[1] - a[1]).slice(0, length);
  }
}

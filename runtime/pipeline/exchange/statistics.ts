/** Block reasons beyond this many count only towards the total. */
const MAX_REASONS = 200;

export interface Counts {
  readonly requests: number;
  readonly blocked: number;
  /** How often each block reason, a byte string, was given. */
  readonly reasons: readonly (readonly [reason: string, count: number])[];
}

/** Privoxy's blocking statistics: the counts of this process, and the latest that each other process has published. */
export class Statistics {
  private requests = 0;
  private blocked = 0;
  private readonly reasons = new Map<string, number>();
  readonly others = new Map<string, Counts>();

  constructor(private readonly onCount: () => void) {}

  /** Counts one request. Only a blocked one has a reason, which may be empty. */
  count(blockReason: string | undefined): void {
    this.requests++;
    this.onCount();
    if (blockReason === undefined) return;
    this.blocked++;
    const before = this.reasons.get(blockReason);
    if (before !== undefined || this.reasons.size < MAX_REASONS) this.reasons.set(blockReason, (before ?? 0) + 1);
  }

  own(): Counts {
    return { requests: this.requests, blocked: this.blocked, reasons: [...this.reasons] };
  }

  /** The sum over all processes, with the commonest reason first. */
  total(): Counts {
    const all = [this.own(), ...this.others.values()];
    const reasons = new Map<string, number>();
    for (const [reason, count] of all.flatMap((counts) => counts.reasons)) {
      reasons.set(reason, (reasons.get(reason) ?? 0) + count);
    }
    return {
      requests: all.reduce((sum, { requests }) => sum + requests, 0),
      blocked: all.reduce((sum, { blocked }) => sum + blocked, 0),
      reasons: [...reasons].sort((a, b) => b[1] - a[1]),
    };
  }
}

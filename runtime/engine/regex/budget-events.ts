interface BudgetEvent {
  /** Which regex or filter gave up, and why, as a byte string for the log. */
  readonly what: string;
}

const listeners = new Set<(event: BudgetEvent) => void>();

/** Calls `listener` whenever a regex gives up. Returns the function that ends this. */
export function onBudgetSpent(listener: (event: BudgetEvent) => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export function reportBudgetSpent(what: string): void {
  for (const listener of listeners) listener({ what });
}

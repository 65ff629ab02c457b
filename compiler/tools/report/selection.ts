import type { Diagnostic, Severity } from '../../../grammar/source/diagnostic.ts';

const SEVERITY_RANK: Record<Severity, number> = { info: 0, warning: 1, error: 2 };

/** By file, in the order of their first mention, then by line and column. */
export function inFileOrder(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const files = new Map<string, number>();
  for (const { file } of diagnostics) if (!files.has(file)) files.set(file, files.size);
  const rank = ({ file }: Diagnostic): number => files.get(file) ?? 0;
  return diagnostics.toSorted((a, b) => rank(a) - rank(b) || a.line - b.line || a.column - b.column);
}

export interface Omission {
  readonly code: string;
  readonly severity: Severity;
  count: number;
  readonly files: Set<string>;
}

/** Keeps the first few diagnostics of each code, and counts the others, the most severe first. */
export function firstOfEachCode(
  diagnostics: readonly Diagnostic[],
  most: Readonly<Record<Severity, number>>,
): { shown: Diagnostic[]; omitted: Omission[] } {
  const shown: Diagnostic[] = [];
  const tallies = new Map<string, Omission & { shown: number }>();
  for (const diagnostic of inFileOrder(diagnostics)) {
    const { code, severity, file } = diagnostic;
    const tally = tallies.get(code) ?? { code, severity, shown: 0, count: 0, files: new Set<string>() };
    tallies.set(code, tally);
    if (tally.shown < most[severity]) {
      tally.shown++;
      shown.push(diagnostic);
    } else {
      tally.count++;
      tally.files.add(file);
    }
  }
  const omitted = [...tallies.values()].filter(({ count }) => count > 0);
  return {
    shown,
    omitted: omitted.sort((a, b) => SEVERITY_RANK[b.severity] - SEVERITY_RANK[a.severity] || b.count - a.count),
  };
}

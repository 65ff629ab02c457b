import type { Diagnostic, Fix } from '../../../grammar/source/diagnostic.ts';

export type Fixable = Diagnostic & { readonly fix: Fix };

/** Applies the fixes of one file's diagnostics to its text. Of two that overlap, the later is left for the next run. */
export function applyFixes(text: string, diagnostics: readonly Diagnostic[]): { text: string; applied: Fixable[] } {
  const fixable = diagnostics.filter((diagnostic): diagnostic is Fixable => diagnostic.fix !== undefined);
  const applied: Fixable[] = [];
  let result = '';
  let done = 0;
  for (const diagnostic of fixable.sort((a, b) => a.fix.start - b.fix.start)) {
    const { fix } = diagnostic;
    if (fix.start < done || fix.start === applied.at(-1)?.fix.start) continue;
    result += text.slice(done, fix.start) + fix.text;
    done = fix.end;
    applied.push(diagnostic);
  }
  return { text: result + text.slice(done), applied };
}

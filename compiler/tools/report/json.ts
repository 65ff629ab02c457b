import type { Diagnostic } from '../../../grammar/source/diagnostic.ts';
import { inFileOrder } from './selection.ts';

/** One array with every diagnostic, each on a line of its own. */
export function formatJson(diagnostics: readonly Diagnostic[]): string {
  const lines = inFileOrder(diagnostics).map(({ file, line, column, severity, code, message, hint }) =>
    JSON.stringify({ file, line, column, severity, code, message, hint }),
  );
  return lines.length === 0 ? '[]\n' : `[\n${lines.join(',\n')}\n]\n`;
}

import type { Diagnostic } from '../../../grammar/source/diagnostic.ts';
import { inFileOrder } from './selection.ts';

/** One array with every diagnostic, each on a line of its own. */
export function* formatJson(diagnostics: readonly Diagnostic[]): Generator<string> {
  yield '[';
  for (const [index, { file, line, column, severity, code, message, hint }] of inFileOrder(diagnostics).entries()) {
    yield `${index > 0 ? ',' : ''}\n${JSON.stringify({ file, line, column, severity, code, message, hint })}`;
  }
  yield diagnostics.length === 0 ? ']\n' : '\n]\n';
}

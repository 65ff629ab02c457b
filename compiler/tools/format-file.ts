import { formatSource } from '../../grammar/format/format.ts';
import type { ParsedInput } from '../load/parse-input.ts';

/** The canonical text, as a byte string. `undefined` for a block list and for a file with errors: both stay as they are. */
export function formatFile({ source, ast, diagnostics }: ParsedInput): string | undefined {
  if (ast.kind === 'ListFile' || diagnostics.some(({ severity }) => severity === 'error')) return undefined;
  return formatSource(source, ast);
}

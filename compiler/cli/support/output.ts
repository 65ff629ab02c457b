import { once } from 'node:events';
import type { Diagnostic } from '../../../grammar/source/diagnostic.ts';
import { wantsColor } from '../../report/terminal.ts';
import { formatDiagnostics } from '../../report/text.ts';

/** Writes a result, and waits while the reader is behind. */
export async function print(text: string | Uint8Array): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, 'drain');
}

export function printDiagnostics(diagnostics: readonly Diagnostic[]): void {
  if (diagnostics.length > 0)
    process.stderr.write(formatDiagnostics(diagnostics, { color: wantsColor(process.stderr) }));
}

export function formatBytes(count: number): string {
  if (count < 1000) return `${count} bytes`;
  return count < 1e6 ? `${(count / 1e3).toFixed(1)} kB` : `${(count / 1e6).toFixed(2)} MB`;
}

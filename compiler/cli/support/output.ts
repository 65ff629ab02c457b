import { once } from 'node:events';
import { realpath } from 'node:fs/promises';
import type { Diagnostic } from '../../../grammar/source/diagnostic.ts';
import { writeAtomically } from '../../../runtime/base/atomic-write.ts';
import { withErrorContext } from '../../../runtime/base/error-context.ts';
import { wantsColor } from '../../tools/report/terminal.ts';
import { formatDiagnostics } from '../../tools/report/text.ts';
import { UsageError } from './failure.ts';

/** Writes a result, with back-pressure. */
export async function print(text: string | Uint8Array): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, 'drain');
}

const WRITE_SIZE = 64 * 1024;

/** Writes a result that may be too large for one string. */
export async function printAll(chunks: Iterable<string>): Promise<void> {
  let pending = '';
  for (const chunk of chunks) {
    pending += chunk;
    if (pending.length < WRITE_SIZE) continue;
    await print(pending);
    pending = '';
  }
  await print(pending);
}

export function printDiagnostics(diagnostics: readonly Diagnostic[]): void {
  if (diagnostics.length > 0)
    process.stderr.write(formatDiagnostics(diagnostics, { color: wantsColor(process.stderr) }));
}

/** Writes a command's output file, unless it is one of the files that the command has read. */
export async function writeResult(file: string, data: Uint8Array | string, inputs: readonly string[]): Promise<void> {
  const [target, ...read] = await Promise.all([file, ...inputs].map((each) => realpath(each).catch(() => undefined)));
  if (target !== undefined && read.includes(target)) throw new UsageError(`${file} is an input, and would be lost`);
  await withErrorContext(`cannot write ${file}`, () => writeAtomically(file, data));
}

export function formatBytes(count: number): string {
  if (count < 1000) return `${count} bytes`;
  return count < 1e6 ? `${(count / 1e3).toFixed(1)} kB` : `${(count / 1e6).toFixed(2)} MB`;
}

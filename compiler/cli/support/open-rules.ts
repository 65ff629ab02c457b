import { stat } from 'node:fs/promises';
import { withErrorContext } from '../../../runtime/base/error-context.ts';
import { openBundle } from '../../../runtime/engine/bundle/open-bundle.ts';
import { looksLikeBundle } from '../../../runtime/engine/bundle/verify.ts';
import { MAX_BUNDLE_BYTES } from '../../../runtime/engine/format/limits.ts';
import type { Ruleset } from '../../../runtime/engine/ruleset.ts';
import { DISK, type FileReader } from '../../load/file-reader.ts';
import { CommandFailure } from './failure.ts';
import { printDiagnostics } from './output.ts';

export interface OpenedRules {
  readonly bundle: Uint8Array;
  readonly ruleset: Ruleset;
}

interface OpenOptions {
  readonly confdir?: string;
  readonly reader?: FileReader;
}

/** Opens a command's RULES: a bundle, or one input, which is compiled in memory. Only its errors are shown. */
export async function openRules(file: string, { confdir, reader = DISK }: OpenOptions = {}): Promise<OpenedRules> {
  const bundle = (await readIfBundle(file, reader)) ?? (await compileInput(file, { confdir, reader }));
  return { bundle, ruleset: await withErrorContext(`cannot load ${file}`, () => openBundle(bundle)) };
}

function readIfBundle(file: string, reader: FileReader): Promise<Uint8Array | undefined> {
  return withErrorContext(`cannot read ${file}`, async () => {
    if (await reader.list(file)) return undefined;
    const bytes = await reader.read(file, MAX_BUNDLE_BYTES);
    // A pipe cannot be read a second time.
    const isPipe = reader === DISK && !(await stat(file)).isFile();
    return file.endsWith('.privet') || isPipe || looksLikeBundle(bytes) ? bytes : undefined;
  });
}

async function compileInput(file: string, options: OpenOptions): Promise<Uint8Array> {
  const { compileProject } = await import('../../compile.ts');
  const { bundle, diagnostics } = await compileProject([file], options);
  if (bundle) return bundle;
  printDiagnostics(diagnostics.filter(({ severity }) => severity === 'error'));
  throw new CommandFailure();
}

import { stat } from 'node:fs/promises';
import { openBundle } from '../../../runtime/engine/bundle/open-bundle.ts';
import { looksLikeBundle } from '../../../runtime/engine/bundle/verify.ts';
import { MAX_BUNDLE_BYTES } from '../../../runtime/engine/format/limits.ts';
import type { Ruleset } from '../../../runtime/engine/ruleset.ts';
import { explaining } from '../../../runtime/service/failure.ts';
import { readBounded } from '../../load/read-file.ts';
import { Refusal } from './failure.ts';
import { printDiagnostics } from './output.ts';

export interface OpenedRules {
  readonly bundle: Uint8Array;
  readonly ruleset: Ruleset;
}

/** Opens a command's RULES: a bundle, or one input, which is compiled in memory. Only its errors are shown. */
export async function openRules(file: string, { confdir }: { confdir?: string } = {}): Promise<OpenedRules> {
  const bundle = (await readIfBundle(file)) ?? (await compileInput(file, confdir));
  return { bundle, ruleset: await explaining(`cannot load ${file}`, () => openBundle(bundle)) };
}

function readIfBundle(file: string): Promise<Uint8Array | undefined> {
  return explaining(`cannot read ${file}`, async () => {
    const status = await stat(file);
    if (status.isDirectory()) return undefined;
    const bytes = await readBounded(file, MAX_BUNDLE_BYTES);
    // A pipe cannot be read a second time.
    return file.endsWith('.privet') || !status.isFile() || looksLikeBundle(bytes) ? bytes : undefined;
  });
}

async function compileInput(file: string, confdir: string | undefined): Promise<Uint8Array> {
  const { compileProject } = await import('../../compile.ts');
  const { bundle, diagnostics } = await compileProject([file], { confdir });
  if (bundle) return bundle;
  printDiagnostics(diagnostics.filter(({ severity }) => severity === 'error'));
  throw new Refusal();
}

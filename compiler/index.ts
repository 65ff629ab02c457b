import { createPrivateKey, type KeyObject } from 'node:crypto';
import type { Diagnostic } from '../grammar/source/diagnostic.ts';
import { compileProject } from './compile.ts';

export type { Diagnostic };

export interface CompileOptions {
  /** Overrides the `confdir` of a config among the inputs. */
  readonly confdir?: string;
  /** Refuses warnings as it does errors. */
  readonly strict?: boolean;
  /** A polling device refuses a lower serial than the one it holds. The default is 0. */
  readonly serial?: number;
  readonly revision?: string;
  /** Adds the text of the actions, filter and trust files, for the pages that show them. */
  readonly withSources?: boolean;
  /** An Ed25519 private key, as an object or in PEM. */
  readonly signingKey?: KeyObject | string;
}

export interface CompileResult {
  /** Absent after an error. */
  readonly bundle?: Uint8Array;
  readonly diagnostics: Diagnostic[];
}

/** Compiles files, or folders that hold a config, in the order given. Faults in them are diagnostics, never thrown. */
export async function compile(inputs: readonly string[], options: CompileOptions = {}): Promise<CompileResult> {
  const { confdir, strict, serial = 0, revision, withSources } = options;
  if (!Array.isArray(inputs) || inputs.length === 0) throw new TypeError('inputs must be an array of file names');
  if (!Number.isSafeInteger(serial) || serial < 0) throw new TypeError('serial must be a whole number, 0 or more');
  if (revision !== undefined && typeof revision !== 'string') throw new TypeError('revision must be a string');
  const signingKey = typeof options.signingKey === 'string' ? createPrivateKey(options.signingKey) : options.signingKey;
  if (signingKey && signingKey.asymmetricKeyType !== 'ed25519')
    throw new TypeError('signingKey must be an Ed25519 key');

  const { bundle, diagnostics } = await compileProject(inputs, {
    confdir,
    strict,
    serial,
    revision,
    withSources,
    signingKey,
  });
  return bundle ? { bundle, diagnostics } : { diagnostics };
}

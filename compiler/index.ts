import { createPrivateKey, type KeyObject } from 'node:crypto';
import type { Diagnostic } from '../grammar/source/diagnostic.ts';
import { encodeBytes } from '../grammar/source/encoding.ts';
import { SourceText } from '../grammar/source/source-text.ts';
import { compileProject } from './compile.ts';
import type { TextInput } from './load/file-reader.ts';
import { parseAs, recognise } from './load/parse-input.ts';
import { formatFile } from './tools/format-file.ts';

export type { Diagnostic, TextInput };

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

/**
 * Compiles files, folders that hold a config, or texts, in the order given. Where all inputs are texts, no file is read.
 * Faults in the inputs are diagnostics, and are never thrown.
 */
export async function compile(
  inputs: readonly (string | TextInput)[],
  options: CompileOptions = {},
): Promise<CompileResult> {
  const { confdir, strict, serial = 0, revision, withSources } = options;
  if (!Array.isArray(inputs) || inputs.length === 0 || !inputs.every(isInput))
    throw new TypeError('inputs must be an array of file names, or of { name, text }');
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

export interface FormatOptions {
  /** The name that diagnostics give. Its extension, or else the text, tells the kind of file. */
  readonly file?: string;
}

export interface FormatResult<Text = string> {
  /** A block list, and a file with errors, come back unchanged. */
  readonly text: Text;
  readonly diagnostics: Diagnostic[];
}

/** Gives a rule file the layout of `privet fmt`. Bytes come back as bytes, in their own encoding. */
export function format(text: string, options?: FormatOptions): FormatResult;
export function format(text: Uint8Array, options?: FormatOptions): FormatResult<Uint8Array>;
export function format(text: string | Uint8Array, { file }: FormatOptions = {}): FormatResult<string | Uint8Array> {
  if (!isText(text)) throw new TypeError('text must be a string or bytes');
  const source = new SourceText(text, file);
  const parsed = parseAs(recognise(source), source);
  const formatted = formatFile(parsed);
  const diagnostics = [...parsed.diagnostics];
  if (formatted === undefined) return { text, diagnostics };
  const bytes = encodeBytes(formatted, source.encoding);
  return { text: typeof text === 'string' ? bytes.toString() : bytes, diagnostics };
}

const isText = (text: unknown): boolean => typeof text === 'string' || text instanceof Uint8Array;

const isInput = (input: string | Partial<TextInput> | null): boolean =>
  typeof input === 'string' || (typeof input?.name === 'string' && isText(input.text));

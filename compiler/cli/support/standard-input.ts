import { withErrorContext } from '../../../runtime/base/error-context.ts';
import { DISK, type FileReader, overlay, type TextInput } from '../../load/file-reader.ts';
import type { Input } from '../../load/load-project.ts';
import { type ParsedInput, parseInput } from '../../load/parse-input.ts';
import { readData } from '../../load/read-file.ts';
import { UsageError } from './failure.ts';

export const STDIN = '-';

export interface StdinFlags {
  readonly stdinName?: string;
}

async function readStandardInput({ stdinName = '<stdin>' }: StdinFlags): Promise<TextInput> {
  return { name: stdinName, text: await readData(STDIN) };
}

/** The inputs of a compile, with the text of standard input in the place of `-`. */
export async function readInputs(
  names: readonly string[],
  flags: StdinFlags,
): Promise<{ inputs: Input[]; reader: FileReader }> {
  const count = names.filter((name) => name === STDIN).length;
  if (count > 1) throw new UsageError('standard input can be read only once');
  const piped = count === 1 ? await readStandardInput(flags) : STDIN;
  return { inputs: names.map((name) => (name === STDIN ? piped : name)), reader: DISK };
}

/** Parses one file, or standard input, without following what it names. */
export async function parseFile(file: string, flags: StdinFlags): Promise<ParsedInput> {
  const piped = file === STDIN ? [await readStandardInput(flags)] : [];
  const name = piped[0]?.name ?? file;
  return withErrorContext(`cannot read ${name}`, () => parseInput(name, undefined, overlay(piped)));
}

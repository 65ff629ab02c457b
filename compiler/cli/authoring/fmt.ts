import { encodeBytes } from '../../../grammar/source/encoding.ts';
import { causeOf } from '../../../runtime/base/error-cause.ts';
import { withErrorContext } from '../../../runtime/base/error-context.ts';
import { DISK } from '../../load/file-reader.ts';
import { formatFile } from '../../tools/format-file.ts';
import { printable } from '../../tools/report/terminal.ts';
import { CommandFailure, UsageError } from '../support/failure.ts';
import { print, printDiagnostics } from '../support/output.ts';
import { parseFile, STDIN, type StdinFlags } from '../support/standard-input.ts';
import { rewriteFile } from './rewrite-file.ts';
import { ruleFilesIn } from './rule-files.ts';

interface FmtFlags extends StdinFlags {
  readonly check?: boolean;
}

/** Prints the name of each file that changes. One that fails does not keep the others from being formatted. */
export async function fmtCommand(places: string[], flags: FmtFlags): Promise<void> {
  if (places.includes(STDIN) && places.length > 1) throw new UsageError('"-" cannot be combined with files');
  let failed = false;
  const report = (error: unknown): undefined => {
    process.stderr.write(`privet: ${printable(causeOf(error))}\n`);
    failed = true;
  };
  for (const place of places) {
    for (const file of (await filesAt(place).catch(report)) ?? []) {
      const changed = await formatOne(file, flags).catch(report);
      if (changed === undefined) continue;
      await print(`${printable(changed)}\n`);
      if (flags.check) failed = true;
    }
  }
  if (failed) throw new CommandFailure();
}

function filesAt(place: string): Promise<string[]> {
  return withErrorContext(`cannot format ${place}`, async () => {
    const files = place !== STDIN && (await DISK.list(place)) ? await ruleFilesIn(place) : [place];
    if (files.length === 0) throw new Error('the folder holds no actions, filter, config or trust file');
    return files;
  });
}

/** Gives the file's name if it is to be listed as changed. */
async function formatOne(file: string, flags: FmtFlags): Promise<string | undefined> {
  const parsed = await parseFile(file, flags);
  const { source, kind, diagnostics } = parsed;
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  // An editor that formats on save may pipe in an empty file, which is recognised as a faulty list.
  if (errors.length > 0 && !(file === STDIN && source.text === '')) {
    printDiagnostics(errors);
    throw new CommandFailure(`${source.file} has errors, and is left as it is`);
  }
  if (kind === 'list' && source.text !== '')
    process.stderr.write(`privet: ${printable(source.file)} is a block list, and is left as it is\n`);
  const formatted = formatFile(parsed) ?? source.text;
  if (file === STDIN && !flags.check) {
    await print(encodeBytes(formatted, source.encoding));
    return undefined;
  }
  if (formatted === source.text) return undefined;
  if (!flags.check) await rewriteFile(source, formatted);
  return source.file;
}

import { formatSource } from '../../../grammar/format/format.ts';
import { causeOf } from '../../../runtime/base/error-cause.ts';
import { explaining } from '../../../runtime/service/failure.ts';
import { parseInput } from '../../load/parse-input.ts';
import { printable } from '../../tools/report/terminal.ts';
import { Refusal } from '../support/failure.ts';
import { print, printDiagnostics } from '../support/output.ts';
import { rewriteFile } from './rewrite-file.ts';

/** Prints the name of each file that changes. One that fails does not keep the others from being formatted. */
export async function fmtCommand(files: string[], { check = false }: { check?: boolean }): Promise<void> {
  let failed = false;
  for (const file of files) {
    try {
      if (!(await formatFile(file, check))) continue;
      await print(`${printable(file)}\n`);
      failed ||= check;
    } catch (error) {
      process.stderr.write(`privet: ${printable(causeOf(error))}\n`);
      failed = true;
    }
  }
  if (failed) throw new Refusal();
}

/** Whether the layout was other than the canonical one. */
async function formatFile(file: string, onlyCheck: boolean): Promise<boolean> {
  const { source, ast, diagnostics } = await explaining(`cannot read ${file}`, () => parseInput(file));
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  if (errors.length > 0) {
    printDiagnostics(errors);
    throw new Refusal(`${file} has errors, and is left as it is`);
  }
  if (ast.kind === 'ListFile') {
    process.stderr.write(`privet: ${printable(file)} is a block list, and is left as it is\n`);
    return false;
  }
  const formatted = formatSource(source, ast);
  if (formatted === source.text) return false;
  if (!onlyCheck) await rewriteFile(source, formatted);
  return true;
}

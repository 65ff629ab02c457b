import { formatTree, formatTreeAsJson } from '../../tools/report/syntax-tree.ts';
import { CommandFailure } from '../support/failure.ts';
import { printAll, printDiagnostics } from '../support/output.ts';
import { parseFile, type StdinFlags } from '../support/standard-input.ts';

export async function astCommand(file: string, flags: StdinFlags & { json?: boolean }): Promise<void> {
  const { source, ast, diagnostics } = await parseFile(file, flags);
  await printAll(flags.json ? formatTreeAsJson(ast) : formatTree(ast, source));
  printDiagnostics(diagnostics);
  if (diagnostics.some(({ severity }) => severity === 'error')) throw new CommandFailure();
}

import { explaining } from '../../../runtime/service/failure.ts';
import { parseInput } from '../../load/parse-input.ts';
import { formatTree, formatTreeAsJson } from '../../tools/report/syntax-tree.ts';
import { Refusal } from '../support/failure.ts';
import { print, printDiagnostics } from '../support/output.ts';

export async function astCommand(file: string, { json }: { json?: boolean }): Promise<void> {
  const { source, ast, diagnostics } = await explaining(`cannot read ${file}`, () => parseInput(file));
  await print(json ? formatTreeAsJson(ast) : formatTree(ast, source));
  printDiagnostics(diagnostics);
  if (diagnostics.some(({ severity }) => severity === 'error')) throw new Refusal();
}

import { openBundle } from '../../../runtime/bundle/open-bundle.ts';
import { compileProject } from '../../compile.ts';
import { wantsColor } from '../../report/terminal.ts';
import { formatJunit } from '../../rule-tests/junit.ts';
import { runTests } from '../../rule-tests/run-tests.ts';
import { formatResults } from '../../rule-tests/text.ts';
import { Refusal } from '../support/failure.ts';
import { print, printDiagnostics } from '../support/output.ts';

interface TestFlags {
  readonly format: 'text' | 'junit';
  readonly confdir?: string;
}

export async function testCommand(inputs: string[], { format, confdir }: TestFlags): Promise<void> {
  const { bundle, project, diagnostics } = await compileProject(inputs, { confdir });
  if (!bundle) {
    printDiagnostics(diagnostics.filter(({ severity }) => severity === 'error'));
    throw new Refusal('no test was run, since the rules do not compile');
  }
  const files = project.files.filter((file) => file.kind === 'actions' || file.kind === 'filters');
  const results = await runTests(files, openBundle(bundle));
  await print(
    format === 'junit' ? formatJunit(results) : formatResults(results, { color: wantsColor(process.stdout) }),
  );
  if (results.some(({ status }) => status === 'failed')) throw new Refusal();
}

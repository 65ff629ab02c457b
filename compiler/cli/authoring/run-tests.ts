import { openBundle } from '../../../runtime/engine/bundle/open-bundle.ts';
import { compileProject } from '../../compile.ts';
import type { Project } from '../../load/load-project.ts';
import { wantsColor } from '../../tools/report/terminal.ts';
import { formatJunit, formatJunitErrors } from '../../tools/rule-tests/junit.ts';
import { filesWithTests } from '../../tools/rule-tests/read-tests.ts';
import type { TestResult } from '../../tools/rule-tests/rule-test.ts';
import { runTests } from '../../tools/rule-tests/run-tests.ts';
import { formatResults } from '../../tools/rule-tests/text.ts';
import { CommandFailure } from '../support/failure.ts';
import { print, printDiagnostics } from '../support/output.ts';
import { readInputs, type StdinFlags } from '../support/standard-input.ts';

interface TestFlags extends StdinFlags {
  readonly format: 'text' | 'junit';
  readonly confdir?: string;
}

export async function testCommand(names: string[], { format, confdir, ...flags }: TestFlags): Promise<void> {
  const { inputs, reader } = await readInputs(names, flags);
  const { bundle, project, diagnostics } = await compileProject(inputs, { confdir, reader });
  if (!bundle) {
    const errors = diagnostics.filter(({ severity }) => severity === 'error');
    printDiagnostics(errors);
    if (format === 'junit') await print(formatJunitErrors(errors));
    throw new CommandFailure('no test was run, since the rules do not compile');
  }
  const files = filesWithTests(project.files);
  const results = (await runTests(files, openBundle(bundle))).map((result) => withPaths(result, project));
  await print(
    format === 'junit' ? formatJunit(results) : formatResults(results, { color: wantsColor(process.stdout) }),
  );
  if (results.some(({ status }) => status === 'failed')) throw new CommandFailure();
}

/** A bundle knows its files only by name, while an editor needs their paths. */
function withPaths(result: TestResult, { files }: Project): TestResult {
  if (result.status !== 'failed') return result;
  const causes = result.causes.map((cause) => {
    const named = files.filter(({ name }) => name === cause.file);
    return named.length === 1 ? { ...cause, file: named[0].path } : cause;
  });
  return { ...result, causes };
}

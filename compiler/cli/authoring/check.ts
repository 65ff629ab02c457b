import type { Diagnostic } from '../../../grammar/source/diagnostic.ts';
import { VERSION } from '../../../runtime/base/version.ts';
import { checkProject, isRefused } from '../../compile.ts';
import { ALL_KINDS } from '../../tools/lint/catalog.ts';
import { formatGithub } from '../../tools/report/github.ts';
import { formatJson } from '../../tools/report/json.ts';
import { formatSarif } from '../../tools/report/sarif.ts';
import { counted } from '../../tools/report/terminal.ts';
import { summarize } from '../../tools/report/text.ts';
import { CommandFailure, UsageError } from '../support/failure.ts';
import { printAll, printDiagnostics } from '../support/output.ts';
import { readInputs, STDIN, type StdinFlags } from '../support/standard-input.ts';
import { fixFiles } from './fix-files.ts';

interface CheckFlags extends StdinFlags {
  readonly format: 'text' | keyof typeof FORMATS;
  readonly strict?: boolean;
  readonly fix?: boolean;
  readonly confdir?: string;
}

const FORMATS = {
  json: formatJson,
  github: (diagnostics: readonly Diagnostic[]) => [formatGithub(diagnostics)],
  sarif: (diagnostics: readonly Diagnostic[]) => formatSarif(diagnostics, { version: VERSION, kinds: ALL_KINDS }),
};

/** One fix can uncover another, as in a line with both a scheme and an unescaped "?". */
const MAX_FIX_PASSES = 4;

export async function checkCommand(names: string[], flags: CheckFlags): Promise<void> {
  const { format, strict, fix, confdir } = flags;
  if (fix && names.includes(STDIN)) throw new UsageError('--fix rewrites files, and cannot mend standard input');
  const { inputs, reader } = await readInputs(names, flags);
  const check = () => checkProject(inputs, { confdir, reader, notes: true });
  let checked = await check();
  for (let pass = 0; fix && pass < MAX_FIX_PASSES && (await fixFiles(checked)); pass++) checked = await check();

  const { diagnostics, project } = checked;
  if (format === 'text') {
    printDiagnostics(diagnostics);
    const fixable = diagnostics.filter((diagnostic) => diagnostic.fix).length;
    const offer = fixable > 0 ? `; --fix mends ${counted(fixable, 'of them', 'of them')}` : '';
    process.stderr.write(`checked ${counted(project.files.length, 'file')}: ${summarize(diagnostics)}${offer}\n`);
  } else {
    await printAll(FORMATS[format](diagnostics));
  }
  if (isRefused(diagnostics, strict)) throw new CommandFailure();
}

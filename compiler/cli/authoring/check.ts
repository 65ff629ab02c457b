import type { Diagnostic } from '../../../grammar/source/diagnostic.ts';
import { VERSION } from '../../../runtime/base/version.ts';
import { checkProject, isRefused } from '../../compile.ts';
import { ALL_KINDS } from '../../tools/lint/catalog.ts';
import { formatGithub } from '../../tools/report/github.ts';
import { formatJson } from '../../tools/report/json.ts';
import { formatSarif } from '../../tools/report/sarif.ts';
import { counted } from '../../tools/report/terminal.ts';
import { summarize } from '../../tools/report/text.ts';
import { Refusal } from '../support/failure.ts';
import { print, printDiagnostics } from '../support/output.ts';
import { fixFiles } from './fix-files.ts';

interface CheckFlags {
  readonly format: 'text' | keyof typeof FORMATS;
  readonly strict?: boolean;
  readonly fix?: boolean;
  readonly confdir?: string;
}

const FORMATS = {
  json: formatJson,
  github: formatGithub,
  sarif: (diagnostics: readonly Diagnostic[]) => formatSarif(diagnostics, { version: VERSION, kinds: ALL_KINDS }),
};

/** One fix can uncover another, as in a line with both a scheme and an unescaped "?". */
const MOST_FIX_PASSES = 4;

export async function checkCommand(inputs: string[], { format, strict, fix, confdir }: CheckFlags): Promise<void> {
  const check = () => checkProject(inputs, { confdir, notes: true });
  let checked = await check();
  for (let pass = 0; fix && pass < MOST_FIX_PASSES && (await fixFiles(checked)); pass++) checked = await check();

  const { diagnostics, project } = checked;
  if (format === 'text') {
    printDiagnostics(diagnostics);
    const fixable = diagnostics.filter((diagnostic) => diagnostic.fix).length;
    const offer = fixable > 0 ? `; --fix mends ${counted(fixable, 'of them', 'of them')}` : '';
    process.stderr.write(`checked ${counted(project.files.length, 'file')}: ${summarize(diagnostics)}${offer}\n`);
  } else {
    await print(FORMATS[format](diagnostics));
  }
  if (isRefused(diagnostics, strict)) throw new Refusal();
}

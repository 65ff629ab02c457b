import { readPrivateKey } from '../../../runtime/service/key-file.ts';
import { compileProject, isRefused } from '../../compile.ts';
import type { Model } from '../../model/model.ts';
import { counted, printable } from '../../tools/report/terminal.ts';
import { summarize } from '../../tools/report/text.ts';
import { CommandFailure } from '../support/failure.ts';
import { formatBytes, print, printDiagnostics, writeResult } from '../support/output.ts';
import { readInputs, type StdinFlags } from '../support/standard-input.ts';

interface CompileFlags extends StdinFlags {
  readonly output: string;
  readonly confdir?: string;
  readonly strict?: boolean;
  readonly sign?: string;
  readonly serial?: number;
  readonly revision?: string;
  readonly withSources?: boolean;
}

const NO_SERIAL_WARNING =
  'privet: warning: --sign without --serial gives serial 0. A device that has had a higher serial refuses this bundle, ' +
  'and others cannot tell it from an older one. Add --serial with a number that grows, such as $(date +%s).\n';

export async function compileCommand(names: string[], { output, sign, ...options }: CompileFlags): Promise<void> {
  const signingKey = sign === undefined ? undefined : await readPrivateKey(sign);
  const { inputs, reader } = await readInputs(names, options);
  const { bundle, diagnostics, model, project } = await compileProject(inputs, { ...options, reader, signingKey });
  printDiagnostics(diagnostics);
  if (!bundle) {
    const why = isRefused(diagnostics) ? '' : ', and --strict allows none';
    throw new CommandFailure(`${summarize(diagnostics)}${why}; ${output} was not written`);
  }
  await writeResult(output, bundle, sign === undefined ? project.paths : [...project.paths, sign]);

  if (signingKey && options.serial === undefined) process.stderr.write(NO_SERIAL_WARNING);

  const parts = [...contentsOf(model), formatBytes(bundle.length)];
  if (signingKey) parts.push('signed');
  if (diagnostics.length > 0) parts.push(summarize(diagnostics));
  await print(`${printable(output)}: ${parts.join(', ')}${skippedIn(model)}\n`);
}

function contentsOf({ sections, filters: { filters }, project }: Model): string[] {
  const rules = sections.reduce((sum, section) => sum + section.rules.length, 0);
  const pageRules = sections.reduce(
    (sum, section) => sum + (section.kind === 'list' ? (section.pageRules?.length ?? 0) : 0),
    0,
  );
  return [
    counted(rules, 'rule'),
    ...(pageRules > 0 ? [counted(pageRules, 'page rule')] : []),
    `${counted(filters.length, 'filter')} from ${counted(project.files.length, 'file')}`,
  ];
}

function skippedIn({ sections }: Model): string {
  const totals = new Map<string, number>();
  for (const [heading, count] of sections.flatMap((section) => (section.kind === 'list' ? [...section.skipped] : []))) {
    totals.set(heading, (totals.get(heading) ?? 0) + count);
  }
  const kinds = [...totals].sort(([, a], [, b]) => b - a).map(([heading, count]) => counted(count, heading, heading));
  return kinds.length > 0 ? `; skipped in lists: ${kinds.join(', ')}` : '';
}

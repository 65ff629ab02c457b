import type { FilterBlock, FilterFile, Job } from '../../../grammar/filters/ast.ts';
import { FILTER_SYNTAX_CODES } from '../../../grammar/filters/codes.ts';
import { type Diagnostic, diagnose } from '../../../grammar/source/diagnostic.ts';
import type { SourceText } from '../../../grammar/source/source-text.ts';
import { type FilterProgram, type JobProgram, runsOnBodies } from '../../../runtime/engine/filters/program.ts';
import { FILTER_CODES } from './codes.ts';
import { compileJob } from './compile-job.ts';

/** As in Privoxy, each kind has its own names, and the first filter of a name wins. */
export function compileFilters(
  files: readonly { readonly source: SourceText; readonly ast: FilterFile }[],
  diagnostics: Diagnostic[],
): FilterProgram[] {
  const filters = new Map<string, FilterProgram>();
  for (const { source, ast } of files) {
    for (const block of ast.blocks) {
      const key = `${block.filterKind} ${block.name.text}`;
      if (!filters.has(key)) filters.set(key, compileBlock(source, block, diagnostics));
    }
  }
  return [...filters.values()];
}

function compileBlock(source: SourceText, block: FilterBlock, diagnostics: Diagnostic[]): FilterProgram {
  const { filterKind: kind, name, lines } = block;
  const compile = (job: Job): JobProgram[] => {
    const result = compileJob(job, runsOnBodies(kind) ? 'body' : 'line');
    if ('program' in result) return [result.program];
    const { range, message } = result.fault;
    diagnostics.push(diagnose(source, FILTER_SYNTAX_CODES.unsupportedJob, range, `${message}, so the job is dropped`));
    return [];
  };
  if (kind === 'external-filter' && lines.length === 0) {
    diagnostics.push(diagnose(source, FILTER_CODES.missingCommand, name, 'this external filter has no command'));
  }
  return {
    kind,
    name: name.text,
    description: block.description?.text ?? '',
    jobs: lines.flatMap((line) => (line.kind === 'Job' ? compile(line) : [])),
    ...(lines[0]?.kind === 'FilterCommand' && { command: lines[0].text }),
  };
}

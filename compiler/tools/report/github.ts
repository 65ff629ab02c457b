import path from 'node:path';
import type { Diagnostic, Severity } from '../../../grammar/source/diagnostic.ts';
import { firstOfEachCode } from './selection.ts';
import { printable } from './terminal.ts';
import { formatOmission } from './text.ts';

const COMMANDS: Record<Severity, string> = { error: 'error', warning: 'warning', info: 'notice' };
// GitHub shows only some tens of annotations for a job, so more would only flood its log.
const SHOWN_OF_EACH_CODE: Record<Severity, number> = { error: 50, warning: 50, info: 50 };

/** Workflow commands, which GitHub Actions turns into annotations on a pull request. */
export function formatGithub(diagnostics: readonly Diagnostic[]): string {
  const { shown, omitted } = firstOfEachCode(diagnostics, SHOWN_OF_EACH_CODE);
  const counts = omitted.map((omission) => `::${COMMANDS[omission.severity]}::${escapeData(formatOmission(omission))}`);
  return [...shown.map(annotation), ...counts].map((line) => `${line}\n`).join('');
}

function annotation({
  file,
  line,
  column,
  endColumn,
  severity,
  code,
  message,
  hint,
  related = [],
}: Diagnostic): string {
  const properties = `file=${escapeProperty(path.normalize(file).replaceAll(path.sep, '/'))},line=${line},col=${column},endColumn=${endColumn},title=${code}`;
  const text = [
    message,
    ...related.map((other) => `${other.file}:${other.line}: ${other.message}`),
    ...(hint === undefined ? [] : [`hint: ${hint}`]),
  ];
  return `::${COMMANDS[severity]} ${properties}::${text.map(escapeData).join('%0A')}`;
}

function escapeData(text: string): string {
  return printable(text).replaceAll('%', '%25');
}

/** A file's name must arrive unchanged, or the annotation is not shown at its line. */
function escapeProperty(text: string): string {
  return printable(text.replace(/[%\r\n:,]/g, encodeURIComponent));
}

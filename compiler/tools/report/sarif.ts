import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Diagnostic, DiagnosticKind, Location, Severity } from '../../../grammar/source/diagnostic.ts';
import { inFileOrder } from './selection.ts';

const LEVELS: Record<Severity, string> = { error: 'error', warning: 'warning', info: 'note' };

/** A SARIF 2.1.0 log, for code-scanning services. It describes those of `kinds` that occur. */
export function formatSarif(
  diagnostics: readonly Diagnostic[],
  tool: { readonly version: string; readonly kinds: readonly DiagnosticKind[] },
): string {
  const codes = new Set(diagnostics.map(({ code }) => code));
  const rules = tool.kinds.filter(({ code }) => codes.has(code)).map(describeRule);
  const run = {
    tool: { driver: { name: 'privet', version: tool.version, rules } },
    columnKind: 'utf16CodeUnits',
    results: inFileOrder(diagnostics).map(describeResult),
  };
  return `${JSON.stringify({ $schema: 'https://json.schemastore.org/sarif-2.1.0.json', version: '2.1.0', runs: [run] })}\n`;
}

function describeRule({ code, severity, summary }: DiagnosticKind): object {
  return { id: code, shortDescription: plainText(summary), defaultConfiguration: { level: LEVELS[severity] } };
}

function describeResult(diagnostic: Diagnostic): object {
  const { code, severity, message, hint, related } = diagnostic;
  return {
    ruleId: code,
    level: LEVELS[severity],
    message: plainText(hint === undefined ? message : `${message}\nhint: ${hint}`),
    locations: [describeLocation(diagnostic)],
    relatedLocations: related?.map((other, id) => ({
      id,
      ...describeLocation(other),
      message: plainText(other.message),
    })),
  };
}

function describeLocation({ file, line, column, endColumn }: Location): object {
  const uri = path.isAbsolute(file) ? pathToFileURL(file).href : file.split(path.sep).map(encodeURIComponent).join('/');
  return {
    physicalLocation: { artifactLocation: { uri }, region: { startLine: line, startColumn: column, endColumn } },
  };
}

/** In a SARIF message `[text](target)` is a link, which rule text must not be able to make. */
function plainText(text: string): { text: string } {
  return { text: text.replaceAll('](', '\\](') };
}

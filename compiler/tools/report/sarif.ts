import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Diagnostic, DiagnosticKind, Location, Severity } from '../../../grammar/source/diagnostic.ts';
import { jsonLine } from './json-chunks.ts';
import { inFileOrder } from './selection.ts';

const LEVELS: Record<Severity, string> = { error: 'error', warning: 'warning', info: 'note' };

/** A SARIF 2.1.0 log, for code-scanning services. It describes those of `kinds` that occur. */
export function formatSarif(
  diagnostics: readonly Diagnostic[],
  tool: { readonly version: string; readonly kinds: readonly DiagnosticKind[] },
): Iterable<string> {
  const codes = new Set(diagnostics.map(({ code }) => code));
  const rules = tool.kinds.filter(({ code }) => codes.delete(code)).map(describeRule);
  const run = {
    tool: { driver: { name: 'privet', version: tool.version, rules } },
    columnKind: 'utf16CodeUnits',
    results: inFileOrder(diagnostics).map(describeResult),
  };
  return jsonLine({ $schema: 'https://json.schemastore.org/sarif-2.1.0.json', version: '2.1.0', runs: [run] });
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
  return {
    physicalLocation: {
      artifactLocation: { uri: uriOf(file) },
      region: { startLine: line, startColumn: column, endColumn },
    },
  };
}

function uriOf(file: string): string {
  // Node leaves some characters in a file URL that RFC 3986 does not allow in a path.
  if (path.isAbsolute(file)) return pathToFileURL(file).href.replace(/[[\]|^]/g, encodeURIComponent);
  return path.normalize(file).split(path.sep).map(encodeURIComponent).join('/');
}

/** In a SARIF message `{0}` is a placeholder (section 3.11.5) and `[text](target)` a link (3.11.6). */
function plainText(text: string): { text: string } {
  return { text: text.replace(/[{}]/g, '$&$&').replace(/(\\*)\]\(/g, '$1$1\\](') };
}

import type { Diagnostic } from '../../../grammar/source/diagnostic.ts';
import { displayText } from '../../../grammar/source/display-text.ts';
import { type Analysis, type FileView, locationOf } from './analysis.ts';
import { logicalLineStart } from './logical-line.ts';
import type { EditorDiagnostic, QuickFix } from './types.ts';

/** Where these suggest a name, it takes the place of just what they mark. */
const CODES_OF_MISSPELT_NAMES = ['unknown-action', 'missing-filter', 'missing-command', 'unknown-directive'];
const SUGGESTION = /^did you mean "([^\s"…]+)"\?$/;

/** The diagnostics of one file, on the lines that are wanted. Lines count from 0. */
export function diagnosticsOf(view: FileView, isWanted = (_line: number) => true): EditorDiagnostic[] {
  const { analysis, positions } = view;
  const seen = new Set<string>();
  return analysis.diagnostics.flatMap((diagnostic) => {
    const { file, line, column, severity, code, message, hint } = diagnostic;
    // A config may name a file twice.
    const key = `${line} ${column} ${message}`;
    if (analysis.viewOf(file) !== view || !isWanted(line - 1) || seen.has(key)) return [];
    seen.add(key);
    const range = positions.rangeOf(positions.marked(diagnostic));
    const related = (diagnostic.related ?? []).flatMap((other) => {
      const otherView = analysis.viewOf(other.file);
      return otherView ? { ...locationOf(otherView, otherView.positions.marked(other)), message: other.message } : [];
    });
    return { range, severity, code, message, hint, related, fixes: fixesFor(view, diagnostic) };
  });
}

/** For a file that could not be read at all, and so is not in its project. */
export function unreadableDiagnostics({ diagnostics }: Analysis): EditorDiagnostic[] {
  const start = { line: 0, character: 0 };
  return diagnostics.map(({ severity, code, message, hint }) => {
    return { range: { start, end: start }, severity, code, message, hint, related: [], fixes: [] };
  });
}

function fixesFor({ positions }: FileView, diagnostic: Diagnostic): QuickFix[] {
  const { fix, code, hint = '' } = diagnostic;
  const text = fix ? displayText(fix.text) : CODES_OF_MISSPELT_NAMES.includes(code) && SUGGESTION.exec(hint)?.[1];
  if (typeof text !== 'string') return [];
  const range = positions.rangeOf(fix ?? positions.marked(diagnostic));
  return [{ title: text === '' ? 'Remove this' : `Change to "${text}"`, range, text }];
}

/** The comment that switches a warning or a note off for its line. */
export function suppressionFor(view: FileView, { severity, code, range }: EditorDiagnostic): QuickFix | undefined {
  if (severity === 'error') return undefined;
  const { file, positions } = view;
  const start = logicalLineStart(file, positions.offsetOf(range.start));
  const marker = file.kind === 'list' && file.ast.format === 'adblock' ? '!' : '#';
  const lineEnd = /\r\n?|\n/.exec(file.source.text)?.[0] ?? '\n';
  return {
    title: `Switch off ${code} for this line`,
    range: positions.rangeOf({ start, end: start }),
    text: `${marker} privet-disable-next-line ${code}${lineEnd}`,
  };
}

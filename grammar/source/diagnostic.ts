import { displayText } from './display-text.ts';
import type { Position, Range, SourceText } from './source-text.ts';

export type Severity = 'error' | 'warning' | 'info';

/** One kind of finding. The reference of codes is generated from these, and a test checks that each example gives its code. */
export interface DiagnosticKind {
  /** Stable: users name it in comments and CI settings. */
  readonly code: string;
  readonly severity: Severity;
  readonly summary: string;
  /** Files, by name, that give this diagnostic when they are checked in order. */
  readonly example: Readonly<Record<string, string | Uint8Array>>;
}

export interface Location extends Position {
  readonly file: string;
  /** The column after the marked text. The mark never leaves its first line. */
  readonly endColumn: number;
  /** The line to show. Of a very long line it is the part around the mark, which begins at `excerptColumn`. */
  readonly excerpt: string;
  readonly excerptColumn: number;
}

/** Replaces a range of the file by `text`, a byte string. */
export interface Fix extends Range {
  readonly text: string;
}

export interface Diagnostic extends Location {
  readonly severity: Severity;
  readonly code: string;
  readonly message: string;
  readonly hint?: string;
  /** Other places that explain this one. */
  readonly related?: readonly (Location & { readonly message: string })[];
  readonly fix?: Fix;
}

export type DiagnosticExtras = Pick<Diagnostic, 'hint' | 'related' | 'fix'>;

export interface ParseResult<Ast> {
  readonly ast: Ast;
  readonly diagnostics: Diagnostic[];
}

const EXCERPT_MARGIN = 240;
const MAX_QUOTE_LENGTH = 80;

export function locate(source: SourceText, range: Range): Location {
  const { line, column } = source.positionAt(range.start);
  const whole = source.lineRange(line);
  // A regex is read byte by byte, so a range may begin or end inside a character.
  const floor = (offset: number): number => source.characterAt(offset).start;
  const start = floor(range.start);
  const end = range.end > range.start ? source.characterAt(range.end - 1).end : start;
  const from = Math.max(whole.start, floor(start - EXCERPT_MARGIN));
  const to = Math.min(whole.end, floor(start + EXCERPT_MARGIN));
  const width = (first: number, last: number): number => displayText(source.text.slice(first, last)).length;
  return {
    file: source.file,
    line,
    column,
    endColumn: column + Math.max(1, width(start, Math.min(end, to))),
    excerpt: displayText(source.text.slice(from, to)),
    excerptColumn: Math.max(1, column - width(from, start)),
  };
}

/** `message` and `hint` are ordinary text: pass what the file says through `quote`. */
export function diagnose(
  source: SourceText,
  kind: DiagnosticKind,
  range: Range,
  message: string,
  extras?: DiagnosticExtras,
): Diagnostic {
  return Object.assign(locate(source, range), { severity: kind.severity, code: kind.code, message }, extras);
}

/** A piece of a file, ready for a message: decoded, shortened and in quotes. */
export function quote(byteString: string): string {
  const text = displayText(byteString);
  return `"${text.length > MAX_QUOTE_LENGTH ? `${text.slice(0, MAX_QUOTE_LENGTH)}…` : text}"`;
}

// What the language service gives to an editor. All of it is plain data, and all text is ready to be shown.

import type { Severity } from '../../../grammar/source/diagnostic.ts';

/** Both count from 0, and `character` counts UTF-16 code units. */
export interface EditorPosition {
  readonly line: number;
  readonly character: number;
}

export interface EditorRange {
  readonly start: EditorPosition;
  readonly end: EditorPosition;
}

export interface EditorLocation {
  readonly path: string;
  readonly range: EditorRange;
}

/** Replaces `range` by `text`. */
export interface Edit {
  readonly range: EditorRange;
  readonly text: string;
}

export interface QuickFix extends Edit {
  readonly title: string;
}

export interface EditorDiagnostic {
  readonly range: EditorRange;
  readonly severity: Severity;
  readonly code: string;
  readonly message: string;
  readonly hint?: string;
  readonly related: readonly (EditorLocation & { readonly message: string })[];
  readonly fixes: readonly QuickFix[];
}

export type CompletionKind = 'action' | 'alias' | 'filter' | 'value' | 'directive' | 'option' | 'keyword' | 'file';

export interface Completion extends Edit {
  readonly label: string;
  readonly kind: CompletionKind;
  readonly detail?: string;
  readonly documentation?: string;
}

export interface Hover {
  readonly range: EditorRange;
  readonly markdown: string;
}

export interface OutlineEntry {
  readonly name: string;
  readonly kind: 'block' | 'section' | 'alias' | 'filter' | 'directive' | 'pattern';
  readonly detail?: string;
  readonly range: EditorRange;
  readonly nameRange: EditorRange;
  readonly children?: readonly OutlineEntry[];
}

/** These are among the standard token types of the Language Server Protocol. */
export const TOKEN_TYPES = [
  'comment',
  'keyword',
  'function',
  'macro',
  'class',
  'string',
  'number',
  'regexp',
  'operator',
  'type',
  'variable',
  'property',
] as const;

export type TokenType = (typeof TOKEN_TYPES)[number];

/** Tokens come in order, do not overlap, and stay on one line. */
export interface SemanticToken extends EditorPosition {
  readonly length: number;
  readonly type: TokenType;
}

export interface TestOutcome {
  readonly range: EditorRange;
  readonly title: string;
  readonly status: 'passed' | 'failed' | 'skipped';
  readonly message?: string;
  /** The rules behind a failure. */
  readonly related: EditorDiagnostic['related'];
}

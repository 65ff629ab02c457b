// From the language service's plain data to the protocol's.
import {
  type CompletionItem,
  CompletionItemKind,
  type Diagnostic,
  DiagnosticSeverity,
  DiagnosticTag,
  type DocumentSymbol,
  type SemanticTokens,
  SymbolKind,
  type TextEdit,
} from 'vscode-languageserver/node';
import type { FileKind } from '../../load/parse-input.ts';
import {
  type Completion,
  type Edit,
  type EditorDiagnostic,
  type OutlineEntry,
  type SemanticToken,
  type TestOutcome,
  TOKEN_TYPES,
} from '../language/types.ts';

/** The language ids of the VS Code extension, which are also the file types in the manual's lines for other editors. */
export const KINDS_OF_LANGUAGES: ReadonlyMap<string, FileKind> = new Map([
  ['privet-actions', 'actions'],
  ['privet-filters', 'filters'],
  ['privet-config', 'config'],
  ['privet-trust', 'trust'],
]);

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  info: DiagnosticSeverity.Information,
};
const UNNECESSARY = ['unused-alias', 'unused-filter', 'duplicate-pattern'];

const COMPLETION_KINDS: Record<Completion['kind'], CompletionItemKind> = {
  action: CompletionItemKind.Function,
  alias: CompletionItemKind.Variable,
  filter: CompletionItemKind.Class,
  value: CompletionItemKind.Value,
  directive: CompletionItemKind.Property,
  option: CompletionItemKind.Property,
  keyword: CompletionItemKind.Keyword,
  file: CompletionItemKind.File,
};

const SYMBOL_KINDS: Record<OutlineEntry['kind'], SymbolKind> = {
  block: SymbolKind.Namespace,
  section: SymbolKind.Struct,
  alias: SymbolKind.Constant,
  filter: SymbolKind.Function,
  directive: SymbolKind.Property,
  pattern: SymbolKind.String,
};

export const toTextEdit = ({ range, text }: Edit): TextEdit => ({ range, newText: text });

export function toDiagnostic(
  { range, severity, code, message, hint, related }: EditorDiagnostic,
  uriOf: (path: string) => string,
): Diagnostic {
  return {
    range,
    severity: SEVERITIES[severity],
    code,
    source: 'privet',
    message: hint === undefined ? message : `${message}\nhint: ${hint}`,
    ...(UNNECESSARY.includes(code) && { tags: [DiagnosticTag.Unnecessary] }),
    ...(related.length > 0 && {
      relatedInformation: related.map(({ path, range, message }) => ({
        location: { uri: uriOf(path), range },
        message,
      })),
    }),
  };
}

export function failedTest({ range, status, message, related }: TestOutcome): EditorDiagnostic[] {
  if (status !== 'failed') return [];
  return [
    { range, severity: 'error', code: 'test-failed', message: `this test fails: ${message}`, related, fixes: [] },
  ];
}

export function testLabel({ status, message }: TestOutcome): string {
  return `${{ passed: '✓', failed: '✗', skipped: '–' }[status]} ${status}${message === undefined ? '' : `: ${message}`}`;
}

export function toCompletionItem(completion: Completion): CompletionItem {
  const { label, kind, detail, documentation } = completion;
  return { label, kind: COMPLETION_KINDS[kind], detail, documentation, textEdit: toTextEdit(completion) };
}

export function toDocumentSymbol({ name, kind, detail, range, nameRange, children }: OutlineEntry): DocumentSymbol {
  return {
    name,
    kind: SYMBOL_KINDS[kind],
    detail,
    range,
    selectionRange: nameRange,
    children: children?.map(toDocumentSymbol),
  };
}

/** Five numbers for each token, its position counted from the token before. */
export function toSemanticTokens(tokens: readonly SemanticToken[]): SemanticTokens {
  const data: number[] = [];
  let previous = { line: 0, character: 0 };
  for (const token of tokens) {
    const lines = token.line - previous.line;
    data.push(
      lines,
      token.character - (lines === 0 ? previous.character : 0),
      token.length,
      TOKEN_TYPES.indexOf(token.type),
      0,
    );
    previous = token;
  }
  return { data };
}

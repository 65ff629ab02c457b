import {
  type ClientCapabilities,
  type CodeAction,
  CodeActionKind,
  type Connection,
  type DocumentSymbol,
  type Location,
  LSPErrorCodes,
  MarkupKind,
  ResponseError,
  type SymbolInformation,
  type TextDocumentIdentifier,
  type TextEdit,
} from 'vscode-languageserver/node';
import { causeOf } from '../../../runtime/base/error-cause.ts';
import type { LanguageService } from '../language/language-service.ts';
import type { EditorLocation, QuickFix, TestOutcome } from '../language/types.ts';
import {
  testLabel,
  toCompletionItem,
  toDiagnostic,
  toDocumentSymbol,
  toSemanticTokens,
  toTextEdit,
} from './convert.ts';
import type { Publisher } from './publisher.ts';
import type { Uris } from './uris.ts';

interface Context {
  readonly service: LanguageService;
  readonly uris: Uris;
  readonly publisher: Publisher;
  readonly client: ClientCapabilities;
}

const MAX_CODE_ACTIONS = 100;

/** Answers each request of the protocol from the language service. */
export function registerRequestHandlers(connection: Connection, { service, uris, publisher, client }: Context): void {
  const pathOf = ({ textDocument }: { textDocument: TextDocumentIdentifier }): string => uris.pathOf(textDocument.uri);
  const toLocation = ({ path, range }: EditorLocation): Location => ({ uri: uris.uriOf(path), range });

  connection.onCompletion(async (at) => (await service.complete(pathOf(at), at.position)).map(toCompletionItem));

  connection.onHover(async (at) => {
    const hover = await service.hover(pathOf(at), at.position);
    return hover ? { range: hover.range, contents: { kind: MarkupKind.Markdown, value: hover.markdown } } : null;
  });

  connection.onDefinition(async (at) => {
    const definition = await service.definition(pathOf(at), at.position);
    return definition ? toLocation(definition) : null;
  });

  connection.onReferences(async (at) =>
    (await service.references(pathOf(at), at.position, at.context?.includeDeclaration)).map(toLocation),
  );

  connection.onPrepareRename(async (at) => {
    const name = await service.nameAt(pathOf(at), at.position);
    return name ? { range: name.range, placeholder: name.text } : null;
  });

  connection.onRenameRequest(async (at) => {
    const edits = await service.rename(pathOf(at), at.position, at.newName).catch((error) => {
      throw new ResponseError(LSPErrorCodes.RequestFailed, causeOf(error));
    });
    const changes: Record<string, TextEdit[]> = {};
    for (const edit of edits) {
      changes[uris.uriOf(edit.path)] ??= [];
      changes[uris.uriOf(edit.path)].push(toTextEdit(edit));
    }
    return { changes };
  });

  connection.onDocumentSymbol(async (of) => {
    const symbols = (await service.outline(pathOf(of))).map(toDocumentSymbol);
    if (client.textDocument?.documentSymbol?.hierarchicalDocumentSymbolSupport) return symbols;
    const flat = ({ name, kind, range, children = [] }: DocumentSymbol): SymbolInformation[] => [
      { name, kind, location: { uri: of.textDocument.uri, range } },
      ...children.flatMap(flat),
    ];
    return symbols.flatMap(flat);
  });

  connection.onDocumentFormatting(async (of) => (await service.format(pathOf(of))).map(toTextEdit));
  connection.languages.semanticTokens.on(async (of) => toSemanticTokens(await service.tokens(pathOf(of))));
  connection.languages.semanticTokens.onRange(async (of) =>
    toSemanticTokens(await service.tokens(pathOf(of), of.range)),
  );

  connection.onCodeAction(async (at) => {
    if (at.context?.only?.includes(CodeActionKind.QuickFix) === false) return [];
    const found = (await service.diagnosticsAt(pathOf(at), at.range)).slice(0, MAX_CODE_ACTIONS);
    const action = (fix: QuickFix, diagnostic: (typeof found)[number], isPreferred: boolean): CodeAction => ({
      title: fix.title,
      kind: CodeActionKind.QuickFix,
      diagnostics: [toDiagnostic(diagnostic, uris.uriOf)],
      isPreferred,
      edit: { changes: { [at.textDocument.uri]: [toTextEdit(fix)] } },
    });
    return [
      ...found.flatMap((each) => each.fixes.map((fix) => action(fix, each, true))),
      ...found.flatMap((each) => (each.suppression ? action(each.suppression, each, false) : [])),
    ];
  });

  async function testsIn(path: string): Promise<TestOutcome[]> {
    if (await service.areTestsSlow(path)) await publisher.pause();
    return service.tests(path);
  }
  connection.onCodeLens(async (of) =>
    // A lens without the name of a command is shown as plain text.
    (await testsIn(pathOf(of))).map((test) => ({
      range: test.range,
      command: { title: testLabel(test), command: '' },
    })),
  );
  connection.languages.inlayHint.on(async (of) =>
    (await testsIn(pathOf(of)))
      .filter(({ range }) => range.start.line >= of.range.start.line && range.start.line <= of.range.end.line)
      .map((test) => ({ position: test.range.end, label: testLabel(test), paddingLeft: true })),
  );
}

import {
  type ClientCapabilities,
  CodeActionKind,
  CodeLensRefreshRequest,
  createConnection,
  DidChangeWatchedFilesNotification,
  type InitializeParams,
  type ServerCapabilities,
  TextDocumentSyncKind,
  TextDocuments,
} from 'vscode-languageserver/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { VERSION } from '../../../runtime/base/version.ts';
import { LanguageService } from '../language/language-service.ts';
import { TOKEN_TYPES } from '../language/types.ts';
import { KINDS_OF_LANGUAGES } from './convert.ts';
import { skipBadFrames } from './framing.ts';
import { Publisher } from './publisher.ts';
import { registerRequestHandlers } from './requests.ts';
import { filePathOf, Uris } from './uris.ts';

const WATCHED_FILES = '**/{*.action,*.filter,*.conf,*.config,*.txt,config,trust,privet.lock}';

/** Serves one editor, and ends the process when that editor leaves. */
export function startLanguageServer(input: NodeJS.ReadableStream, output: NodeJS.WritableStream): void {
  const connection = createConnection(input.pipe(skipBadFrames()), output);
  const uris = new Uris();
  const ignore = (): undefined => undefined;

  connection.onInitialize((params) => {
    const client = params.capabilities ?? {};
    const service = new LanguageService({ folders: foldersOf(params) });
    const documents: TextDocuments<TextDocument> = new TextDocuments({
      create: TextDocument.create,
      update(document, changes, version) {
        for (const change of changes)
          if ('range' in change && change.range) publisher.noteEdit(document.uri, change.range.start);
        return TextDocument.update(document, changes, version);
      },
    });
    // A change in one file may alter the test results in another.
    const publisher = new Publisher(connection, documents, service, uris, () => {
      if (client.workspace?.codeLens?.refreshSupport) connection.sendRequest(CodeLensRefreshRequest.type).catch(ignore);
      if (client.workspace?.inlayHint?.refreshSupport && !client.textDocument?.codeLens)
        connection.languages.inlayHint.refresh().catch(ignore);
    });
    const filesChanged = (): void => {
      service.filesChanged();
      publisher.refresh();
    };

    documents.onDidChangeContent(({ document }) => {
      service.setText(uris.pathOf(document.uri), document.getText(), KINDS_OF_LANGUAGES.get(document.languageId));
      publisher.refresh(document.uri);
    });
    documents.onDidClose(({ document }) => {
      service.close(uris.pathOf(document.uri));
      publisher.refresh(document.uri);
    });
    documents.onDidSave(filesChanged);
    documents.listen(connection);
    connection.onDidChangeWatchedFiles(filesChanged);
    connection.onInitialized(() => {
      if (!client.workspace?.didChangeWatchedFiles?.dynamicRegistration) return;
      connection.client
        .register(DidChangeWatchedFilesNotification.type, { watchers: [{ globPattern: WATCHED_FILES }] })
        .catch(ignore);
    });
    registerRequestHandlers(connection, { service, uris, publisher, client });
    return { capabilities: capabilitiesFor(client), serverInfo: { name: 'privet', version: VERSION } };
  });
  connection.listen();
}

function foldersOf({ workspaceFolders, rootUri }: InitializeParams): string[] {
  const roots = workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : []);
  return roots.flatMap((uri) => filePathOf(uri) ?? []);
}

function capabilitiesFor({ textDocument }: ClientCapabilities): ServerCapabilities {
  return {
    positionEncoding: 'utf-16',
    textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
    completionProvider: { triggerCharacters: ['+', '-', '{', '$', ',', '~'] },
    hoverProvider: true,
    definitionProvider: true,
    referencesProvider: true,
    renameProvider: textDocument?.rename?.prepareSupport ? { prepareProvider: true } : true,
    documentSymbolProvider: true,
    documentFormattingProvider: true,
    semanticTokensProvider: { legend: { tokenTypes: [...TOKEN_TYPES], tokenModifiers: [] }, full: true, range: true },
    codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] },
    codeLensProvider: {},
    // Test results, for editors that have no code lenses. With both they would be shown twice.
    inlayHintProvider: !textDocument?.codeLens,
  };
}

import { readdir } from 'node:fs/promises';
import path from 'node:path';
import { type ExtensionContext, languages, type TextDocument, workspace } from 'vscode';
import { LanguageClient, type ServerOptions, TransportKind } from 'vscode-languageclient/node';

const LANGUAGES = ['privet-actions', 'privet-filters', 'privet-config', 'privet-trust', 'privet-list'];

let client: LanguageClient | undefined;

export async function activate(context: ExtensionContext): Promise<void> {
  const command = workspace.getConfiguration('privet').get<string>('path');
  const common = { args: ['lsp'], transport: TransportKind.stdio };
  const server: ServerOptions = command
    ? { command, ...common }
    : { module: context.asAbsolutePath('dist/server/privet.js'), ...common };
  const documentSelector = LANGUAGES.flatMap((language) =>
    ['file', 'untitled'].map((scheme) => ({ language, scheme })),
  );
  client = new LanguageClient('privet', 'Privet', server, { documentSelector });

  context.subscriptions.push(workspace.onDidOpenTextDocument(claimConfig));
  await Promise.all([client.start(), ...workspace.textDocuments.map(claimConfig)]);
}

export async function deactivate(): Promise<void> {
  await client?.stop();
}

/** Many programs have a file named `config`. It is ours where an actions file lies beside it. */
async function claimConfig(document: TextDocument): Promise<void> {
  const { languageId, uri } = document;
  if (languageId !== 'plaintext' || uri.scheme !== 'file' || !/^config(?:\.txt)?$/.test(path.basename(uri.fsPath)))
    return;
  const names = await readdir(path.dirname(uri.fsPath)).catch(() => []);
  if (names.some((name) => name.endsWith('.action')))
    await languages.setTextDocumentLanguage(document, 'privet-config');
}

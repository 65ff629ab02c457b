import { displayText } from '../../../grammar/source/display-text.ts';
import type { FileKind } from '../../load/parse-input.ts';
import { formatFile } from '../format-file.ts';
import { type FileView, locationOf } from './analysis.ts';
import { complete } from './completion/complete.ts';
import { diagnosticsOf, suppressionFor, unreadableDiagnostics } from './diagnostics.ts';
import { hover } from './hover/hover.ts';
import { outline } from './outline.ts';
import { renameEdits } from './rename.ts';
import { definitionAt, occurrencesAt, symbolAt } from './symbols.ts';
import { areTestsSlow, testOutcomes } from './test-outcomes.ts';
import { tokensOf } from './tokens.ts';
import type {
  Completion,
  Edit,
  EditorDiagnostic,
  EditorLocation,
  EditorPosition,
  EditorRange,
  Hover,
  OutlineEntry,
  QuickFix,
  SemanticToken,
  TestOutcome,
} from './types.ts';
import { Workspace, type WorkspaceOptions } from './workspace.ts';

/**
 * What an editor needs to know about rule files, in no particular protocol. Every answer takes in the unsaved texts and
 * the present state of the disk.
 */
export class LanguageService {
  private readonly workspace: Workspace;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(options: WorkspaceOptions = {}) {
    this.workspace = new Workspace(options);
  }

  /** `kind` is what the editor takes the file for. It counts where neither a config nor the content tells. */
  setText(path: string, text: string, kind?: FileKind): void {
    this.inOrder(() => this.workspace.documents.set(path, text, kind)).catch(() => undefined);
  }

  close(path: string): void {
    this.inOrder(() => {
      this.workspace.documents.delete(path);
      this.workspace.dropUnused();
    }).catch(() => undefined);
  }

  /** Has the workspace searched for configs again. */
  filesChanged(): void {
    this.workspace.finder.forgetWorkspace();
  }

  diagnostics(path: string): Promise<EditorDiagnostic[]> {
    return this.inOrder(async () => {
      const analysis = await this.workspace.analysisOf(path);
      const view = analysis.viewOf(path);
      return view ? diagnosticsOf(view) : unreadableDiagnostics(analysis);
    });
  }

  /** The errors and warnings of the files in this one's project that are not open, by path. Lists are left out. */
  closedFileDiagnostics(path: string): Promise<[string, EditorDiagnostic[]][]> {
    return this.inFile(path, [], ({ analysis }) =>
      analysis.views
        .filter((view) => view.file.kind !== 'list' && !this.workspace.documents.get(view.path))
        .map((view) => [view.path, diagnosticsOf(view).filter(({ severity }) => severity !== 'info')]),
    );
  }

  /** The diagnostics that touch a range, each with the edit that switches it off, if it can be. */
  diagnosticsAt(path: string, { start, end }: EditorRange): Promise<(EditorDiagnostic & { suppression?: QuickFix })[]> {
    return this.inFile(path, [], (view) =>
      diagnosticsOf(view, (line) => line >= start.line && line <= end.line).map((diagnostic) => ({
        ...diagnostic,
        suppression: suppressionFor(view, diagnostic),
      })),
    );
  }

  complete(path: string, position: EditorPosition): Promise<Completion[]> {
    return this.atPosition(path, position, [], complete);
  }

  hover(path: string, position: EditorPosition): Promise<Hover | undefined> {
    return this.atPosition(path, position, undefined, hover);
  }

  /** Of a filter, an alias, or a file that a config names. */
  definition(path: string, position: EditorPosition): Promise<EditorLocation | undefined> {
    return this.atPosition(path, position, undefined, definitionAt);
  }

  references(path: string, position: EditorPosition, withDefinition = true): Promise<EditorLocation[]> {
    return this.atPosition(path, position, [], (view, offset) =>
      occurrencesAt(view, offset)
        .filter(({ isDefinition }) => withDefinition || !isDefinition)
        .map((each) => locationOf(each.view, each.name)),
    );
  }

  /** The name that `rename` would change. */
  nameAt(path: string, position: EditorPosition): Promise<Edit | undefined> {
    return this.atPosition(path, position, undefined, (view, offset) => {
      const name = symbolAt(view, offset)?.name;
      return name && { range: view.positions.rangeOf(name), text: displayText(name.text) };
    });
  }

  /** Rejects, with the reason, where the new name would break the rules or change their meaning. */
  rename(path: string, position: EditorPosition, name: string): Promise<(Edit & EditorLocation)[]> {
    return this.atPosition(path, position, [], (view, offset) => renameEdits(view, offset, name));
  }

  outline(path: string): Promise<OutlineEntry[]> {
    return this.inFile(path, [], outline);
  }

  tokens(path: string, range?: EditorRange): Promise<SemanticToken[]> {
    return this.inFile(path, [], (view) => tokensOf(view, range));
  }

  /** As `privet fmt` does: a list, and a file with errors, stay as they are. */
  format(path: string): Promise<Edit[]> {
    return this.inFile(path, [], ({ file, positions }) => {
      const text = formatFile(file) ?? file.source.text;
      const whole = { start: 0, end: file.source.text.length };
      return text === file.source.text ? [] : [{ range: positions.rangeOf(whole), text: displayText(text) }];
    });
  }

  /** Runs the tests in the file's comments. */
  tests(path: string): Promise<TestOutcome[]> {
    return this.inFile(path, [], testOutcomes);
  }

  /** Whether `tests` would have to compile so much that it had better wait for a pause in the typing. */
  areTestsSlow(path: string): Promise<boolean> {
    return this.inFile(path, false, areTestsSlow);
  }

  private atPosition<Result>(
    path: string,
    position: EditorPosition,
    otherwise: NoInfer<Result>,
    answer: (view: FileView, offset: number) => Result | Promise<Result>,
  ): Promise<Result> {
    return this.inFile(path, otherwise, (view) => answer(view, view.positions.offsetOf(position)));
  }

  private inFile<Result>(
    path: string,
    otherwise: NoInfer<Result>,
    answer: (view: FileView) => Result | Promise<Result>,
  ): Promise<Result> {
    return this.inOrder(async () => {
      const view = (await this.workspace.analysisOf(path)).viewOf(path);
      return view ? answer(view) : otherwise;
    });
  }

  /** One at a time: a request sees the text as it was when it was made, and a check moves the nodes of the one before. */
  private inOrder<Result>(task: () => Result | Promise<Result>): Promise<Result> {
    const result = this.queue.then(task);
    this.queue = result.catch(() => undefined);
    return result;
  }
}

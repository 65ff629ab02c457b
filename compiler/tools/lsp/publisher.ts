import type { Connection, Diagnostic, TextDocuments } from 'vscode-languageserver/node';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { causeOf } from '../../../runtime/base/error-cause.ts';
import type { LanguageService } from '../language/language-service.ts';
import type { EditorDiagnostic, EditorPosition } from '../language/types.ts';
import { failedTest, toDiagnostic } from './convert.ts';
import type { Uris } from './uris.ts';

/** Editors slow down with many more. */
const MAX_DIAGNOSTICS = 2000;
/** How long the typing must pause before a large project is compiled for its tests. */
const PAUSE_MILLISECONDS = 600;
const SEVERITY_RANK = { error: 0, warning: 1, info: 2 };

/** Sends the diagnostics of every file that a change may affect, the edited one first. */
export class Publisher {
  /** What the editor has now, as JSON, by URI. */
  private readonly published = new Map<string, string>();
  /** These get an answer even if nothing has changed, so that the editor knows of a new version that it is checked. */
  private readonly edited = new Set<string>();
  private readonly lastEdits = new Map<string, EditorPosition>();
  private changes = 0;
  private running = Promise.resolve();
  private lastChangeAt = 0;

  constructor(
    private readonly connection: Connection,
    private readonly documents: TextDocuments<TextDocument>,
    private readonly service: LanguageService,
    private readonly uris: Uris,
    private readonly onPublished: () => void,
  ) {}

  /** Of too many diagnostics, those near this position are kept. */
  noteEdit(uri: string, position: EditorPosition): void {
    this.lastEdits.set(uri, position);
  }

  /** Changes that arrive during a check are all covered by the next one. */
  refresh(editedUri?: string): void {
    if (editedUri !== undefined) this.edited.add(editedUri);
    this.lastChangeAt = performance.now();
    const change = ++this.changes;
    const isStale = (): boolean => change !== this.changes;
    const publish = (withSlowTests: boolean): Promise<boolean> => {
      const run = this.running.then(() => this.publishAll(isStale, withSlowTests));
      this.running = run.then(() => undefined);
      return run;
    };
    setImmediate(async () => {
      if (!(await publish(false))) return;
      await this.pause();
      await publish(true);
    });
  }

  /** Resolves when nothing has changed for a moment. */
  async pause(): Promise<void> {
    const remaining = (): number => this.lastChangeAt + PAUSE_MILLISECONDS - performance.now();
    while (remaining() > 0) await new Promise((resolve) => setTimeout(resolve, remaining()));
  }

  /** Whether tests were put off. Never rejects. */
  private async publishAll(isStale: () => boolean, withSlowTests: boolean): Promise<boolean> {
    const { service, uris } = this;
    const isEdited = (uri: string): number => Number(this.edited.has(uri));
    const open = this.documents.keys().sort((a, b) => isEdited(b) - isEdited(a));
    const covered = new Set(open);
    let putOff = false;
    for (const uri of open) {
      if (isStale()) return false;
      await this.guarded(uri, async (path) => {
        const version = this.documents.get(uri)?.version;
        const found = await service.diagnostics(path);
        const waits = !withSlowTests && (await service.areTestsSlow(path));
        const failures = waits ? [] : (await service.tests(path)).flatMap(failedTest);
        putOff ||= waits;
        if (version === this.documents.get(uri)?.version) this.send(uri, [...found, ...failures], version);
      });
    }
    for (const uri of open) {
      if (isStale()) return false;
      await this.guarded(uri, async (path) => {
        for (const [other, found] of await service.closedFileDiagnostics(path)) {
          if (!covered.has(uris.uriOf(other))) this.send(uris.uriOf(other), found);
          covered.add(uris.uriOf(other));
        }
      });
    }
    if (isStale()) return false;
    for (const uri of [...this.edited, ...this.published.keys()]) if (!covered.has(uri)) this.send(uri, []);
    this.onPublished();
    return putOff;
  }

  private guarded(uri: string, task: (path: string) => Promise<void>): Promise<void> {
    return task(this.uris.pathOf(uri)).catch((error) =>
      this.connection.console.error(`cannot check ${uri}: ${causeOf(error)}`),
    );
  }

  private send(uri: string, found: readonly EditorDiagnostic[], version?: number): void {
    const diagnostics: Diagnostic[] = this.mostUrgent(uri, found).map((each) => toDiagnostic(each, this.uris.uriOf));
    const json = JSON.stringify(diagnostics);
    if (!this.edited.delete(uri) && json === (this.published.get(uri) ?? '[]')) return;
    if (diagnostics.length === 0) this.published.delete(uri);
    else this.published.set(uri, json);
    this.connection.sendDiagnostics({ uri, version, diagnostics }).catch(() => undefined);
  }

  private mostUrgent(uri: string, found: readonly EditorDiagnostic[]): readonly EditorDiagnostic[] {
    if (found.length <= MAX_DIAGNOSTICS) return found;
    const line = this.lastEdits.get(uri)?.line ?? 0;
    const distance = ({ range }: EditorDiagnostic): number => Math.abs(range.start.line - line);
    const rank = (each: EditorDiagnostic): number => (distance(each) < 100 ? -1 : SEVERITY_RANK[each.severity]);
    return found.toSorted((a, b) => rank(a) - rank(b) || distance(a) - distance(b)).slice(0, MAX_DIAGNOSTICS);
  }
}

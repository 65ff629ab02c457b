import { type Diagnostic, forEachDiagnostic } from '@codemirror/lint';
import type { EditorState, Text } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import type { FileEntry } from '../api-types.ts';
import { call } from './client.ts';
import { createEditorState } from './editor-state.ts';

export interface OpenFile {
  readonly entry: FileEntry;
  state: EditorState;
  /** The text and the version that were last read from the disk or written to it. */
  saved: Text;
  version: string;
}

export const isChanged = ({ state, saved }: OpenFile): boolean => !state.doc.eq(saved);

export function problemsOf({ state }: OpenFile): (Diagnostic & { line: number })[] {
  const problems: ReturnType<typeof problemsOf> = [];
  forEachDiagnostic(state, (problem, from) => problems.push({ ...problem, line: state.doc.lineAt(from).number }));
  return problems;
}

/** The files that have been opened in the one editor. Each keeps its unsaved text and its history. */
export class OpenFiles {
  readonly view = new EditorView();
  readonly byPath = new Map<string, OpenFile>();
  current: OpenFile | undefined;

  constructor(private readonly onChange: () => void) {}

  /** A file without unsaved changes is read again, since a click or another program may have changed it. */
  async open(entry: FileEntry, isStillWanted: () => boolean): Promise<void> {
    const { text, version } = await call('readFile', { path: entry.path });
    if (!isStillWanted()) return;
    let file = this.byPath.get(entry.path);
    if (file === undefined || (!isChanged(file) && file.version !== version)) file = this.create(entry, text, version);
    this.current = file;
    if (this.view.state !== file.state) this.view.setState(file.state);
    this.onChange();
  }

  /** Takes the text on disk as one more edit, so that undo brings the user's own text back. */
  async revert(file: OpenFile): Promise<void> {
    const { text, version } = await call('readFile', { path: file.entry.path });
    if (file !== this.current) return;
    this.view.dispatch({ changes: { from: 0, to: file.state.doc.length, insert: text } });
    this.markSaved(file, file.state.doc, version);
  }

  async save(file: OpenFile): Promise<void> {
    const { doc } = file.state;
    const { version } = await call('saveFile', { path: file.entry.path, text: doc.toString(), version: file.version });
    this.markSaved(file, doc, version);
  }

  goToLine(number: number): void {
    const { doc } = this.view.state;
    const { from } = doc.line(Math.max(1, Math.min(number, doc.lines)));
    this.view.dispatch({ selection: { anchor: from }, effects: EditorView.scrollIntoView(from, { y: 'center' }) });
    this.view.focus();
  }

  private markSaved(file: OpenFile, saved: Text, version: string): void {
    Object.assign(file, { saved, version });
    this.onChange();
  }

  private create(entry: FileEntry, text: string, version: string): OpenFile {
    const state = createEditorState(entry, text, (updated) => {
      file.state = updated;
      this.onChange();
    });
    const file = { entry, state, saved: state.doc, version };
    this.byPath.set(entry.path, file);
    return file;
  }
}

import type { Diagnostic } from '../../../grammar/source/diagnostic.ts';
import type { Range } from '../../../grammar/source/source-text.ts';
import type { Project, ProjectFile } from '../../load/load-project.ts';
import type { CheckedProject } from './checking/incremental-checker.ts';
import { canonicalPath, type Documents } from './documents.ts';
import { Positions } from './positions.ts';
import type { EditorLocation } from './types.ts';

/** One file of a checked project, as the editor sees it. */
export interface FileView {
  readonly analysis: Analysis;
  readonly file: ProjectFile;
  /** The editor's own path, if the file is open. */
  readonly path: string;
  readonly positions: Positions;
}

/** A checked project, which maps its offsets and paths to the editor's. */
export class Analysis {
  readonly project: Project;
  readonly diagnostics: readonly Diagnostic[];
  /** One for each file, however often the config names it. */
  readonly views: readonly FileView[];
  private readonly byPath = new Map<string, FileView>();

  constructor({ project, diagnostics }: CheckedProject, documents: Documents) {
    this.project = project;
    this.diagnostics = diagnostics;
    const views: FileView[] = [];
    for (const file of project.files) {
      const key = canonicalPath(file.path);
      const open = documents.get(key);
      const positions = new Positions(file.source, open?.text.startsWith('\ufeff'));
      const view = this.byPath.get(key) ?? { analysis: this, file, path: open?.path ?? file.path, positions };
      if (!this.byPath.has(key)) views.push(view);
      this.byPath.set(key, view).set(file.path, view);
    }
    this.views = views;
  }

  viewOf(path: string): FileView | undefined {
    return this.byPath.get(path) ?? this.byPath.get(canonicalPath(path));
  }
}

export const locationOf = ({ path, positions }: FileView, range: Range): EditorLocation => ({
  path,
  range: positions.rangeOf(range),
});

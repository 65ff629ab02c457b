import type { Diagnostic } from '../../../../grammar/source/diagnostic.ts';
import type { SourceText } from '../../../../grammar/source/source-text.ts';
import type { FileReader } from '../../../load/file-reader.ts';
import { loadProject, type Project, type ProjectFile } from '../../../load/load-project.ts';
import { ParseCache } from '../../../load/parse-cache.ts';
import type { FileKind, ParsedInput } from '../../../load/parse-input.ts';
import { buildModel } from '../../../model/build-model.ts';
import { lintEachLine, lintTogether, withoutSuppressed } from '../../lint/lint.ts';
import { type FileState, reparse } from './file-state.ts';
import { PartialFile } from './partial-file.ts';

export interface ProjectSpec {
  readonly inputs: readonly string[];
  readonly confdir?: string;
  /** What the first input is if its content does not tell, as when its first line is still being typed. */
  readonly kind?: FileKind;
}

export interface CheckedProject {
  /** Its trees hold until the next check. */
  readonly project: Project;
  /** What `privet check` finds, by position. */
  readonly diagnostics: readonly Diagnostic[];
}

/**
 * Checks one project again and again. A line that was found clean and has not been edited is not parsed, compiled or
 * linted again. Headers, the config, and the lint rules that compare lines are always checked in full.
 */
export class IncrementalChecker extends ParseCache {
  private readonly states = new Map<string, FileState>();

  constructor(private readonly spec: ProjectSpec) {
    super();
  }

  async check(reader: FileReader): Promise<CheckedProject> {
    const project = await loadProject(this.spec.inputs, { confdir: this.spec.confdir, reader, cache: this });
    const partials = project.files.map((file) => new PartialFile(file, this.stateOf(file, project)));
    const byFile = new Map<ProjectFile, PartialFile>(partials.map((partial) => [partial.file, partial]));

    const found = [...project.diagnostics];
    const partial = buildModel({ ...project, files: [...byFile.keys()] }, found);
    const sections = partial.sections.map((section) =>
      section.kind === 'actions' ? (byFile.get(section.file)?.restore(section) ?? section) : section,
    );
    const all = found.concat(lintEachLine(partial, NOTES), lintTogether({ ...partial, project, sections }, NOTES));

    for (const each of partials) {
      each.markClean(new Set(all.filter(({ file }) => file === each.file.source.file).map(({ line }) => line)));
    }
    const diagnostics = withoutSuppressed(project, all).sort((a, b) => a.line - b.line || a.column - b.column);
    return { project, diagnostics };
  }

  override parse(recognised: FileKind, source: SourceText): ParsedInput {
    const isUnclear = recognised === 'list' && source.file === this.spec.inputs[0];
    const previous = this.states.get(source.file);
    // If parsing throws, the nodes have moved and must not be used again.
    this.states.delete(source.file);
    const state = reparse(previous, (isUnclear && this.spec.kind) || recognised, source);
    this.states.set(source.file, state);
    return state.parsed;
  }

  override retain(files: readonly string[]): void {
    super.retain(files);
    for (const file of this.states.keys()) if (!files.includes(file)) this.states.delete(file);
  }

  /** A file that a config names twice may play two parts, and is checked in full. */
  private stateOf(file: ProjectFile, { files }: Project): FileState {
    const isUnique = files.every((other) => other === file || other.path !== file.path);
    return (isUnique && this.states.get(file.source.file)) || { parsed: file, clean: [] };
  }
}

const NOTES = { notes: true };

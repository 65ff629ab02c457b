import { readdir, stat } from 'node:fs/promises';
import path from 'node:path';
import { type Diagnostic, diagnose } from '../../grammar/source/diagnostic.ts';
import { SourceText } from '../../grammar/source/source-text.ts';
import { causeOf } from '../../runtime/base/error-cause.ts';
import { INPUT_CODES } from './codes.ts';
import { InputAllowance } from './input-allowance.ts';
import { type FileKind, type ParsedInput, parseInput } from './parse-input.ts';
import { referencedFiles } from './referenced-files.ts';

/** `path` is where it was read, and `name` what the bundle calls it: nothing of this machine's folders. */
export type ProjectFile = ParsedInput & { readonly path: string; readonly name: string };
export type FileOfKind<Kind extends FileKind> = Extract<ProjectFile, { kind: Kind }>;

/** Everything that one compile reads. */
export interface Project {
  /** In the order in which they apply. A config comes before the files that it names. */
  readonly files: readonly ProjectFile[];
  /** Every file and folder that was read or tried, for those who watch them. */
  readonly paths: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

export function filesOfKind<Kind extends FileKind>(project: Project, kind: Kind): FileOfKind<Kind>[] {
  return project.files.filter((file): file is FileOfKind<Kind> => file.kind === kind);
}

const CONFIG_NAMES = ['config', 'config.txt'];

export async function loadProject(inputs: readonly string[], { confdir }: { confdir?: string } = {}): Promise<Project> {
  const files: ProjectFile[] = [];
  const paths: string[] = [];
  const faults: Diagnostic[] = [];
  const allowance = new InputAllowance();

  async function load(file: string, name: string, kind?: FileKind): Promise<ProjectFile> {
    paths.push(file);
    const loaded = { ...(await parseInput(file, kind, allowance)), path: file, name };
    files.push(loaded);
    return loaded;
  }

  async function loadNamedBy(config: FileOfKind<'config'>): Promise<void> {
    for (const named of referencedFiles(config, { folder: path.dirname(config.path), confdir })) {
      const name = path.isAbsolute(named.name) ? path.basename(named.name) : named.name;
      await load(named.path, name, named.kind).catch((error) => {
        const message = `cannot read ${named.path}: ${causeOf(error)}`;
        const elsewhere = confdir === undefined && path.dirname(named.path) !== path.dirname(config.path);
        const hint = elsewhere ? '--confdir DIR looks for the files in another folder' : undefined;
        faults.push(diagnose(config.source, INPUT_CODES.unreadableFile, named.range, message, hint ? { hint } : {}));
      });
    }
  }

  for (const input of inputs) {
    try {
      const isFolder = (await stat(input).catch(() => undefined))?.isDirectory();
      if (isFolder) paths.push(input);
      const file = isFolder ? await configIn(input) : input;
      const loaded = await load(file, path.basename(file), isFolder ? 'config' : undefined);
      if (loaded.kind === 'config') await loadNamedBy(loaded);
    } catch (error) {
      const message = `cannot read ${input}: ${causeOf(error)}`;
      faults.push(diagnose(new SourceText('', input), INPUT_CODES.unreadableFile, { start: 0, end: 0 }, message));
    }
  }
  return { files, paths, diagnostics: [...faults, ...files.flatMap((file) => file.diagnostics)] };
}

async function configIn(folder: string): Promise<string> {
  const names = await readdir(folder);
  const usual = CONFIG_NAMES.find((name) => names.includes(name));
  const others = names.filter((name) => /\.conf(?:ig)?$/.test(name));
  const name = usual ?? (others.length === 1 ? others[0] : undefined);
  if (name === undefined) throw new Error('the folder holds no "config", "config.txt" or single "*.conf"');
  return path.join(folder, name);
}

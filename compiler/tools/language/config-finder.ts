import { readdir } from 'node:fs/promises';
import path from 'node:path';
import { decodeInput, type FileKind, parseAs } from '../../load/parse-input.ts';
import { referencedFiles } from '../../load/referenced-files.ts';
import type { ProjectSpec } from './checking/incremental-checker.ts';
import { canonicalPath, type Documents } from './documents.ts';

const USUAL_NAME = /^config(?:\.txt)?$/;
const POSSIBLE_NAME = /^config(?:\.txt)?$|\.conf(?:ig)?$/;
const MAX_CONFIG_BYTES = 1024 * 1024;
const FOLDERS_ABOVE = 3;
const MAX_FOLDERS_SEARCHED = 500;

/** The files that a config names: as its `confdir` says, and as they would be in a checkout, beside it. */
interface NamedFiles {
  readonly asWritten: readonly string[];
  readonly beside: readonly string[];
}

/** Finds the project that a file belongs to. */
export class ConfigFinder {
  private readonly configs = new Map<string, { stamp: string; named: NamedFiles }>();
  private inWorkspace: Promise<string[]> | undefined;

  constructor(
    private readonly documents: Documents,
    private readonly workspaceFolders: readonly string[],
  ) {}

  /** The config that names a file. Open ones come first, then the nearest, then any in the workspace. */
  async configFor(file: string): Promise<ProjectSpec | undefined> {
    const wanted = canonicalPath(file);
    let copy: ProjectSpec | undefined;
    for await (const config of this.candidates(file)) {
      const { asWritten, beside } = await this.namedBy(config);
      const names = (files: readonly string[]): boolean => files.some((each) => canonicalPath(each) === wanted);
      if (names(asWritten)) return this.alone(config);
      if (names(beside)) copy ??= { ...this.alone(config), confdir: path.dirname(config) };
    }
    return copy;
  }

  /** A file as the one input of a project. */
  alone(file: string): ProjectSpec {
    return { inputs: [path.resolve(file)], kind: this.likelyKind(file) };
  }

  /** For when files have been made, moved or deleted. */
  forgetWorkspace(): void {
    this.inWorkspace = undefined;
  }

  private likelyKind(file: string): FileKind | undefined {
    return this.documents.get(file)?.kind ?? (USUAL_NAME.test(path.basename(file)) ? 'config' : undefined);
  }

  private async *candidates(file: string): AsyncGenerator<string> {
    for (const open of this.documents.all()) if (open.text.length <= MAX_CONFIG_BYTES) yield path.resolve(open.path);
    let folder = path.resolve(file);
    for (let level = 0; level <= FOLDERS_ABOVE && folder !== path.dirname(folder); level++) {
      folder = path.dirname(folder);
      yield* (await entriesOf(folder)).configs;
    }
    this.inWorkspace ??= configsBelow(this.workspaceFolders);
    yield* await this.inWorkspace;
  }

  private async namedBy(config: string): Promise<NamedFiles> {
    const stamp = this.documents.stampOf(config);
    const known = this.configs.get(config);
    if (known?.stamp === stamp) return known.named;
    const named = (await this.read(config).catch(() => undefined)) ?? { asWritten: [], beside: [] };
    this.configs.set(config, { stamp, named });
    return named;
  }

  private async read(file: string): Promise<NamedFiles | undefined> {
    const { kind, source } = decodeInput(await this.documents.read(file, MAX_CONFIG_BYTES), file);
    const isConfig = kind === 'config' || (kind === 'list' && this.likelyKind(file) === 'config');
    const config = isConfig ? parseAs('config', source) : undefined;
    if (config?.kind !== 'config') return undefined;
    const folder = path.dirname(file);
    const filesIn = (confdir?: string) => referencedFiles(config, { folder, confdir }).map((named) => named.path);
    return { asWritten: filesIn(), beside: filesIn(folder) };
  }
}

async function entriesOf(folder: string): Promise<{ configs: string[]; folders: string[] }> {
  const entries = await readdir(folder, { withFileTypes: true }).catch(() => []);
  const configs = entries
    .filter((entry) => !entry.isDirectory() && POSSIBLE_NAME.test(entry.name))
    .map(({ name }) => name);
  const folders = entries.filter((entry) => entry.isDirectory() && !/^\.|^node_modules$/.test(entry.name));
  configs.sort((a, b) => Number(USUAL_NAME.test(b)) - Number(USUAL_NAME.test(a)) || (a < b ? -1 : 1));
  return {
    configs: configs.map((name) => path.join(folder, name)),
    folders: folders.map(({ name }) => path.join(folder, name)),
  };
}

/** Breadth first, since a workspace may be a whole home folder. */
async function configsBelow(roots: readonly string[]): Promise<string[]> {
  let queue = [...roots];
  let found: string[] = [];
  for (let index = 0; index < queue.length && index < MAX_FOLDERS_SEARCHED; index++) {
    const { configs, folders } = await entriesOf(queue[index]);
    found = found.concat(configs);
    if (queue.length < MAX_FOLDERS_SEARCHED) queue = queue.concat(folders);
  }
  return found;
}

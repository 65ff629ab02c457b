import path from 'node:path';
import { type Diagnostic, diagnose } from '../../grammar/source/diagnostic.ts';
import { SourceText } from '../../grammar/source/source-text.ts';
import { causeOf } from '../../runtime/base/error-cause.ts';
import { INPUT_CODES } from './codes.ts';
import { DISK, type FileReader, NO_FILES, overlay, type TextInput } from './file-reader.ts';
import { MemoryBudget } from './memory-budget.ts';
import type { ParseCache } from './parse-cache.ts';
import {
  decodeInput,
  type FileKind,
  MAX_FILE_BYTES,
  type ParsedInput,
  parseAs,
  recognise,
  type UnparsedInput,
} from './parse-input.ts';
import { type ReferencedFile, referencedFiles } from './referenced-files.ts';

interface FileOrigin {
  /** Where it was read. */
  readonly path: string;
  /** What the bundle calls it, which says nothing of this machine's folders. */
  readonly name: string;
  /** Set for a list that `allowlist` names, and for the lists that it includes. */
  readonly allows?: true;
  /** Set for the copy of a subscribed list, or of a list that it includes. It has no password and no query. */
  readonly url?: string;
  /** For a list that `!#include` brought in, the list that the config or the command line names. */
  readonly includedBy?: FileOfKind<'list'>;
}

export type ProjectFile = ParsedInput & FileOrigin;
export type FileOfKind<Kind extends FileKind> = Extract<ParsedInput, { kind: Kind }> & FileOrigin;

/** Everything that one compile reads. */
export interface Project {
  /** In the order in which they apply. A config comes before the files that it names, and a list before its includes. */
  readonly files: readonly ProjectFile[];
  /** Every file and folder that was read or tried, for those who watch them. */
  readonly paths: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

/** A path, or a file with its content. One of the latter that another input names is loaded in that place only. */
export type Input = string | TextInput;

export interface LoadOptions {
  /** Overrides every `confdir` line. */
  readonly confdir?: string;
  /** The default is the disk, unless every input comes with its content: then nothing else is read. */
  readonly reader?: FileReader;
  readonly cache?: ParseCache;
}

export function filesOfKind<Kind extends FileKind>(project: Project, kind: Kind): FileOfKind<Kind>[] {
  return project.files.filter((file): file is ProjectFile & FileOfKind<Kind> => file.kind === kind);
}

const CONFIG_NAMES = ['config', 'config.txt'];

export async function loadProject(inputs: readonly Input[], options: LoadOptions = {}): Promise<Project> {
  const texts = inputs.filter((input) => typeof input !== 'string');
  const reader = overlay(texts, options.reader ?? (texts.length === inputs.length ? NO_FILES : DISK));
  const loader = new Loader(reader, texts, options);
  const loaded = new Map<number, readonly ProjectFile[]>();
  const isNamed = (input: Input): boolean => typeof input !== 'string' && loader.named.has(path.resolve(input.name));
  // Configs go first, since the other texts may be among the files that they name.
  const goesFirst = inputs.map((input) => typeof input === 'string' || isConfig(input));
  for (const first of [true, false]) {
    for (const [index, input] of inputs.entries()) {
      if (goesFirst[index] !== first || isNamed(input)) continue;
      loaded.set(index, await loader.loadInput(typeof input === 'string' ? input : input.name));
    }
  }
  const files = inputs.flatMap((input, index) => (isNamed(input) ? [] : (loaded.get(index) ?? [])));
  const { paths, faults } = loader;
  options.cache?.retain(paths);
  return { files, paths, diagnostics: [...faults, ...files.flatMap((file) => file.diagnostics)] };
}

class Loader {
  readonly paths: string[] = [];
  readonly faults: Diagnostic[] = [];
  /** The absolute paths of the files that other files name. */
  readonly named = new Set<string>();
  private files: ProjectFile[] = [];
  private readonly budget = new MemoryBudget();

  constructor(
    private readonly reader: FileReader,
    private readonly texts: readonly TextInput[],
    private readonly options: LoadOptions,
  ) {}

  /** The input, and the files that it names. */
  async loadInput(input: string): Promise<ProjectFile[]> {
    this.files = [];
    try {
      const names = await this.reader.list(input);
      if (names) this.paths.push(input);
      const file = names ? path.join(input, configAmong(names)) : input;
      const loaded = this.add(await this.read(file, names && 'config'), { path: file, name: path.basename(file) });
      if (loaded.kind === 'config') await this.loadNamedBy(loaded);
    } catch (error) {
      const message = `cannot read ${input}: ${causeOf(error)}`;
      this.faults.push(diagnose(new SourceText('', input), INPUT_CODES.unreadableFile, { start: 0, end: 0 }, message));
    }
    return this.files;
  }

  private async loadNamedBy(config: FileOfKind<'config'>): Promise<void> {
    const { confdir } = this.options;
    const folder = path.dirname(config.path);
    for (const named of referencedFiles(config, { folder, confdir })) {
      const file = this.locate(named);
      const name = path.isAbsolute(named.name) ? path.basename(named.name) : named.name;
      this.named.add(path.resolve(file));
      try {
        this.add(await this.read(file, named.kind), { path: file, name, ...(named.allows && { allows: true }) });
      } catch (error) {
        const message = `cannot read ${file}: ${causeOf(error)}`;
        const elsewhere = confdir === undefined && path.dirname(file) !== folder;
        const details = elsewhere ? { hint: '--confdir DIR looks for the files in another folder' } : {};
        this.faults.push(diagnose(config.source, INPUT_CODES.unreadableFile, named.range, message, details));
      }
    }
  }

  /** Among files given with their content, a config's `confdir` need not lead anywhere: the name as written will do. */
  private locate(named: ReferencedFile): string {
    const textAt = (file: string) => this.texts.find(({ name }) => path.resolve(name) === path.resolve(file));
    return (textAt(named.path) ?? textAt(named.name))?.name ?? named.path;
  }

  private async read(file: string, kind?: FileKind): Promise<UnparsedInput> {
    this.paths.push(file);
    return decodeInput(await this.reader.read(file, MAX_FILE_BYTES), file, kind);
  }

  private add({ kind, source }: UnparsedInput, origin: FileOrigin): ProjectFile {
    this.budget.charge(kind, source);
    const file = { ...(this.options.cache?.parse(kind, source) ?? parseAs(kind, source)), ...origin };
    this.files.push(file);
    return file;
  }
}

const isConfig = ({ name, text }: TextInput): boolean =>
  Buffer.byteLength(text) <= MAX_FILE_BYTES && recognise(new SourceText(text, name)) === 'config';

function configAmong(names: readonly string[]): string {
  const usual = CONFIG_NAMES.find((name) => names.includes(name));
  const others = names.filter((name) => /\.conf(?:ig)?$/.test(name));
  const name = usual ?? (others.length === 1 ? others[0] : undefined);
  if (name === undefined) throw new Error('the folder holds no "config", "config.txt" or single "*.conf"');
  return name;
}

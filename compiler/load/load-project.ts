import path from 'node:path';
import { SourceText } from '../../grammar/source/source-text.ts';
import { DISK, NO_FILES, overlay, type TextInput } from './file-reader.ts';
import { Loader } from './loader.ts';
import { type FileKind, MAX_FILE_BYTES, recognise } from './parse-input.ts';
import type { FileOfKind, Project, ProjectFile, ProjectOptions } from './project.ts';

export type { FileOfKind, Project, ProjectFile, ProjectOptions };

/** A path, or a file with its content. One of the latter that another input names is loaded in that place only. */
export type Input = string | TextInput;

export function filesOfKind<Kind extends FileKind>(project: Project, kind: Kind): FileOfKind<Kind>[] {
  return project.files.filter((file): file is ProjectFile & FileOfKind<Kind> => file.kind === kind);
}

export async function loadProject(inputs: readonly Input[], options: ProjectOptions = {}): Promise<Project> {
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
  const { paths, faults, subscriptions } = loader;
  options.cache?.retain(paths);
  return { files, paths, subscriptions, diagnostics: [...faults, ...files.flatMap((file) => file.diagnostics)] };
}

const isConfig = ({ name, text }: TextInput): boolean =>
  Buffer.byteLength(text) <= MAX_FILE_BYTES && recognise(new SourceText(text, name)) === 'config';

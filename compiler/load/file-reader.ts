import { readdir, stat } from 'node:fs/promises';
import path from 'node:path';
import { readBounded, tooLarge } from './read-file.ts';

/** Where a compile gets its files from: the disk, an editor's buffers, a git revision. */
export interface FileReader {
  /** Throws, with the cause, if the file cannot be read or has more than `limit` bytes. */
  read(file: string, limit: number): Promise<Uint8Array>;
  /** The names in a folder. `undefined` if there is no such folder. */
  list(folder: string): Promise<string[] | undefined>;
}

/** A file that is given with its content. */
export interface TextInput {
  readonly name: string;
  readonly text: string | Uint8Array;
}

export const DISK: FileReader = {
  read: readBounded,
  list: async (folder) => ((await stat(folder).catch(() => undefined))?.isDirectory() ? readdir(folder) : undefined),
};

export const NO_FILES: FileReader = {
  read: () => Promise.reject(Object.assign(new Error('it is not among the given files'), { code: 'ENOENT' })),
  list: async () => undefined,
};

/** Reads `texts` in the place of the files with their names, and everything else from `base`. */
export function overlay(texts: Iterable<TextInput>, base: FileReader = DISK): FileReader {
  const byPath = new Map([...texts].map(({ name, text }) => [path.resolve(name), text]));
  return {
    async read(file, limit) {
      const text = byPath.get(path.resolve(file));
      if (text === undefined) return base.read(file, limit);
      if (Buffer.byteLength(text) > limit) throw tooLarge(limit);
      return Buffer.from(text);
    },
    async list(folder) {
      if (byPath.has(path.resolve(folder))) return undefined;
      const added = [...byPath.keys()].filter((file) => path.dirname(file) === path.resolve(folder));
      const names = await base.list(folder);
      return added.length === 0 ? names : [...new Set([...(names ?? []), ...added.map((file) => path.basename(file))])];
    },
  };
}

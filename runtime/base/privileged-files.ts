// With `--user`, files such as the CA's key are read while the process is still root. A worker that is started later
// never has that right, so it is given copies of what the first workers read.

import { promises as fs, statSync } from 'node:fs';

export type FileCopies = ReadonlyMap<string, Uint8Array>;

const copies = new Map<string, Uint8Array>();

/** Reads a file. Where that is no longer permitted, it gives what the file held before. */
export async function readPrivilegedFile(file: string): Promise<Uint8Array> {
  try {
    const bytes = await fs.readFile(file);
    copies.set(file, bytes);
    return bytes;
  } catch (error) {
    const copy = (error as NodeJS.ErrnoException).code === 'EACCES' ? copies.get(file) : undefined;
    if (copy === undefined) throw error;
    return copy;
  }
}

/** Unlike `existsSync`, this also holds for a file in a folder that may no longer be entered. */
export function privilegedFileExists(file: string): boolean {
  try {
    return statSync(file, { throwIfNoEntry: false }) !== undefined;
  } catch {
    return copies.has(file);
  }
}

export const privilegedFileCopies = (): FileCopies => copies;

export function addPrivilegedFileCopies(more: FileCopies): void {
  for (const [file, bytes] of more) copies.set(file, bytes);
}

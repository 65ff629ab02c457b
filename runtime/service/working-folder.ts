import { statSync } from 'node:fs';

let folder: string | undefined;

/**
 * A process stays in a folder that has been deleted or renamed, and its relative paths then miss the new folder of that
 * name. The first call notes the name, and each later one moves the process into the folder that has it now.
 */
export function followWorkingFolder(): void {
  try {
    folder ??= process.cwd();
    const [named, held] = [folder, '.'].map((name) => statSync(name, { bigint: true, throwIfNoEntry: false }));
    if (named && (named.ino !== held?.ino || named.dev !== held.dev)) process.chdir(folder);
  } catch {
    // The folder was gone from the start, or the user of `--user` has no right to it.
  }
}

import { randomBytes } from 'node:crypto';
import { open, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import path from 'node:path';

/**
 * Replaces a file all at once, or not at all. An existing file keeps its permissions unless `mode` is given, and a
 * symbolic link keeps pointing where it did.
 */
export async function writeAtomically(file: string, data: Uint8Array | string, mode?: number): Promise<void> {
  const target = await realpath(file).catch(() => file);
  const existing = await stat(target).catch(() => undefined);
  // A device or a pipe, such as /dev/null, must be written to and not replaced.
  if (existing && !existing.isFile()) return writeFile(target, data);

  const permissions = mode ?? (existing && existing.mode & 0o777);
  const temporary = path.join(path.dirname(target), `.${path.basename(target)}.${randomBytes(6).toString('hex')}.tmp`);
  const handle = await open(temporary, 'wx', permissions);
  try {
    if (permissions !== undefined) await handle.chmod(permissions);
    await handle.writeFile(data);
    await handle.sync();
    await handle.close();
    await rename(temporary, target);
  } catch (error) {
    await handle.close().catch(() => undefined);
    await rm(temporary, { force: true });
    throw error;
  }
}

import { randomBytes } from 'node:crypto';
import { promises as fs } from 'node:fs';
import path from 'node:path';

/**
 * Replaces a file all at once, or not at all. An existing file keeps its permissions unless `mode` is given, and a
 * symbolic link keeps pointing where it did.
 */
export async function writeAtomically(file: string, data: Uint8Array | string, mode?: number): Promise<void> {
  const target = await fs.realpath(file).catch(() => file);
  const existing = await fs.stat(target).catch(() => undefined);
  // A device or a pipe, such as /dev/null, must be written to and not replaced.
  if (existing && !existing.isFile()) return fs.writeFile(target, data);

  const permissions = mode ?? (existing && existing.mode & 0o777);
  const temporary = path.join(path.dirname(target), `.${path.basename(target)}.${randomBytes(6).toString('hex')}.tmp`);
  const handle = await fs.open(temporary, 'wx', permissions);
  try {
    if (permissions !== undefined) await handle.chmod(permissions);
    await handle.writeFile(data);
    await handle.sync();
    await handle.close();
    await fs.rename(temporary, target);
  } catch (error) {
    await handle.close().catch(() => undefined);
    await fs.rm(temporary, { force: true });
    throw error;
  }
}

import { randomBytes } from 'node:crypto';
import { promises as fs, type Stats } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import path from 'node:path';

/**
 * Replaces a file all at once, or not at all. An existing file keeps its owner and group, and its permissions
 * unless `mode` is given. A symbolic link keeps pointing where it did.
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
    if (existing) await keepOwner(handle, existing);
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

const GROUP_READS = 0o040;
const OTHERS_READ = 0o004;

/** Only root may give a file away. Another user may take it over, unless its owner could then no longer read it. */
async function keepOwner(replacement: FileHandle, { uid, gid, mode }: Stats): Promise<void> {
  const made = await replacement.stat();
  const chown = (owner: number): Promise<boolean> =>
    replacement.chown(owner, gid).then(
      () => true,
      () => false,
    );
  if ((made.uid === uid && made.gid === gid) || (await chown(uid))) return;
  const keptGroup = await chown(made.uid);
  const stillReadable = mode & GROUP_READS ? keptGroup : made.uid === uid;
  if (!stillReadable && !(mode & OTHERS_READ)) throw new Error('only root could keep its owner and group');
}

import { existsSync } from 'node:fs';
import { mkdir, readFile, rm } from 'node:fs/promises';
import path from 'node:path';
import { writeAtomically } from '../../runtime/base/atomic-write.ts';
import { withErrorContext } from '../../runtime/base/error-context.ts';
import { DISK } from '../load/file-reader.ts';
import {
  COPIES_FOLDER,
  copyPath,
  formatLock,
  LOCK_FILE,
  type LockedFile,
  type LockedList,
  readLock,
} from '../load/lock-file.ts';
import { CHECK_LOG, type Check, checkLogPath, readCheckLog } from './check-log.ts';

const GIT_FILES = {
  '.gitignore': `${CHECK_LOG}\n`,
  // Converted line ends would no longer match the lock file.
  '.gitattributes': '* -text linguist-vendored\n',
};

export interface Copy extends LockedFile {
  readonly bytes: Uint8Array;
}

/** Writes a folder's lock file, copies and check log, one change at a time. */
export class ListStore {
  private queue: Promise<unknown> = Promise.resolve();

  constructor(readonly folder: string) {}

  /** `copies` are the list and then its includes. */
  save(copies: readonly Copy[], subscribers: readonly string[], check: Check): Promise<void> {
    return this.change(async (lists, checks) => {
      await mkdir(path.join(this.folder, COPIES_FOLDER), { recursive: true });
      for (const [name, text] of Object.entries(GIT_FILES)) {
        const file = path.join(this.folder, COPIES_FOLDER, name);
        if (!existsSync(file)) await writeAtomically(file, text);
      }
      for (const copy of copies) await writeIfChanged(copyPath(this.folder, copy), copy.bytes);
      const [own, ...includes] = copies.map(({ url, sha256 }) => ({ url, sha256 }));
      const configs = [...new Set([...(lists.get(own.url)?.configs ?? []), ...subscribers])].sort();
      lists.set(own.url, { ...own, rules: check.rules, configs, includes });
      checks.set(own.url, check);
    });
  }

  /** Removes the lists that no config subscribes to any more, and gives their URLs. `current` has the URLs by config. */
  async prune(current: ReadonlyMap<string, readonly string[]>): Promise<string[]> {
    const removed: string[] = [];
    if (!existsSync(path.join(this.folder, LOCK_FILE))) return removed;
    await this.change((lists, checks) => {
      for (const [url, list] of lists) {
        const subscribes = (config: string) =>
          current.get(config)?.includes(url) ?? existsSync(path.join(this.folder, config));
        const configs = [...new Set([...list.configs, ...current.keys()])].filter(subscribes).sort();
        if (configs.length > 0) lists.set(url, { ...list, configs });
        else removed.push(url);
      }
      for (const url of removed) for (const map of [lists, checks]) map.delete(url);
    });
    return removed;
  }

  /** The files are read again for each change, since another process may have updated them meanwhile. */
  private change(edit: (lists: Map<string, LockedList>, checks: Map<string, Check>) => unknown): Promise<void> {
    const apply = async (): Promise<void> => {
      const [before, checks] = [await readLock(this.folder, DISK), await readCheckLog(this.folder)];
      const lists = new Map(before.map((list) => [list.url, list]));
      await withErrorContext(`cannot write to ${this.folder}`, async () => {
        await edit(lists, checks);
        await writeIfChanged(path.join(this.folder, LOCK_FILE), Buffer.from(formatLock([...lists.values()])));
      });
      // The lock file has been written, so a failure of this clean-up does no harm.
      const kept = new Set(this.copiesOf([...lists.values()]));
      await Promise.allSettled([
        writeIfChanged(checkLogPath(this.folder), Buffer.from(`${JSON.stringify(Object.fromEntries(checks))}\n`)),
        ...this.copiesOf(before).flatMap((file) => (kept.has(file) ? [] : rm(file))),
      ]);
    };
    const done = this.queue.then(apply);
    this.queue = done.catch(() => undefined);
    return done;
  }

  private copiesOf(lists: readonly LockedList[]): string[] {
    return lists.flatMap((list) => [list, ...list.includes]).map((file) => copyPath(this.folder, file));
  }
}

/** A file that is left alone starts no recompile under `privet run`. */
async function writeIfChanged(file: string, bytes: Uint8Array): Promise<void> {
  const present = await readFile(file).catch(() => undefined);
  if (!present?.equals(bytes)) await writeAtomically(file, bytes);
}

import { createHash } from 'node:crypto';
import path from 'node:path';
import { withErrorContext } from '../../runtime/base/error-context.ts';
import type { FileReader } from './file-reader.ts';

export const LOCK_FILE = 'privet.lock';
export const COPIES_FOLDER = 'subscriptions';
const LOCK_VERSION = 1;
const MAX_LOCK_BYTES = 4 * 1024 * 1024;

export interface LockedFile {
  readonly url: string;
  readonly sha256: string;
}

export interface LockedList extends LockedFile {
  /** With those of its includes. An update that loses most of them is refused. */
  readonly rules: number;
  /** The configs of this folder that subscribe to it. It is removed when none is left. */
  readonly configs: readonly string[];
  readonly includes: readonly LockedFile[];
}

export const sha256Of = (bytes: Uint8Array): string => createHash('sha256').update(bytes).digest('hex');

/**
 * A copy's name holds its digest. So an update overwrites nothing that the old lock refers to, and takes effect all at
 * once, when the lock is replaced.
 */
export function copyPath(folder: string, { url, sha256 }: LockedFile): string {
  const { pathname, hostname } = new URL(url);
  const last = path.posix.basename(pathname) || hostname;
  const stem = last
    .replace(/\.gz$/, '')
    .replace(/\.\w+$/, '')
    .replace(/[^\w-]+/g, '_')
    .slice(0, 60);
  return path.join(folder, COPIES_FOLDER, `${stem}-${sha256.slice(0, 16)}${last.endsWith('.gz') ? '.gz' : '.txt'}`);
}

/** The lists that a folder's lock file records; none where there is no such file. */
export function readLock(folder: string, reader: FileReader): Promise<LockedList[]> {
  const file = path.join(folder, LOCK_FILE);
  return withErrorContext(`cannot read ${file}`, async () => {
    try {
      return parseLock(new TextDecoder().decode(await reader.read(file, MAX_LOCK_BYTES)));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') return [];
      throw error;
    }
  });
}

export function parseLock(text: string): LockedList[] {
  const damaged = (why: string) => new Error(`${why}; restore it, or delete it and run "privet update"`);
  let lock: { version?: unknown; lists?: unknown } | null;
  try {
    lock = JSON.parse(text);
  } catch {
    throw damaged(/^<{7}/m.test(text) ? 'it has an unresolved merge conflict' : 'it is not JSON');
  }
  if (typeof lock?.version === 'number' && lock.version > LOCK_VERSION) throw new Error('it needs a newer Privet');
  if (lock?.version !== LOCK_VERSION || !Array.isArray(lock.lists)) throw damaged('it is no lock file');
  const bad = lock.lists.findIndex((list) => !isLockedList(list));
  if (bad >= 0) throw damaged(`its entry ${bad + 1} is malformed`);
  return lock.lists;
}

export function formatLock(lists: readonly LockedList[]): string {
  const sorted = lists.toSorted((a, b) => (a.url < b.url ? -1 : 1));
  return `${JSON.stringify({ version: LOCK_VERSION, lists: sorted }, undefined, 2)}\n`;
}

function isLockedFile(file: Partial<LockedFile> | null): boolean {
  const { url, sha256 } = file ?? {};
  return typeof url === 'string' && URL.canParse(url) && typeof sha256 === 'string' && /^[\da-f]{64}$/.test(sha256);
}

function isLockedList(list: Partial<LockedList> | null): boolean {
  const { rules, configs, includes } = list ?? {};
  const hasConfigs = Array.isArray(configs) && configs.every((name) => typeof name === 'string');
  const hasIncludes = Array.isArray(includes) && includes.every(isLockedFile);
  return isLockedFile(list) && Number.isSafeInteger(rules) && hasConfigs && hasIncludes;
}

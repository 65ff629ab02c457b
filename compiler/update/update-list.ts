import { causeOf } from '../../runtime/base/error-cause.ts';
import { type DownloadOptions, UnreachableError } from '../../runtime/service/download/download.ts';
import { DISK } from '../load/file-reader.ts';
import { readCopy } from '../load/list-location.ts';
import { lockedUrl, publicUrl } from '../load/list-url.ts';
import { type LockedList, readLock } from '../load/lock-file.ts';
import { readCheckLog } from './check-log.ts';
import { fetchList, sizeOf, type ValidatedCopy } from './fetch-list.ts';
import { countChanges, parseDownload } from './list-rules.ts';
import type { ListStore } from './list-store.ts';

export type ListOutcome =
  | {
      readonly outcome: 'fetched' | 'updated' | 'unchanged';
      readonly rules: number;
      readonly bytes: number;
      /** Set for `updated`. */
      readonly changes?: { readonly added: number; readonly removed: number };
    }
  | { readonly outcome: 'failed'; readonly cause: string; readonly hasCopy: boolean; readonly retryAfterMs: number };

export type ListResult = ListOutcome & { readonly name: string };

interface UpdateListOptions extends Pick<DownloadOptions, 'routeTo' | 'onProgress'> {
  /** The file names of the configs that subscribe to it. */
  readonly configs: readonly string[];
  /** Accepts a list that has lost most of its rules. */
  readonly force?: boolean;
}

/** Brings one list up to date. After a failure, nothing of it has changed. */
export async function updateList(url: URL, store: ListStore, options: UpdateListOptions): Promise<ListResult> {
  const name = publicUrl(url);
  let hasCopy = false;
  try {
    const locked = (await readLock(store.folder, DISK)).find((list) => list.url === lockedUrl(url));
    const old = locked ? await intactCopies(store.folder, locked) : [];
    hasCopy = locked !== undefined && old.length > locked.includes.length;

    const { copies, rules, expiryMs } = await fetchList(url, old, options);
    const before = locked ? [locked, ...locked.includes] : [];
    const changed = copies.map(({ sha256 }) => sha256).join() !== before.map(({ sha256 }) => sha256).join();
    if (locked && changed && rules.length < locked.rules / 2 && !options.force) {
      throw new Error(
        `it has lost most of its rules, from ${locked.rules} down to ${rules.length}; "privet update --force" accepts that`,
      );
    }
    const size = { rules: rules.length, bytes: sizeOf(copies) };
    const changes =
      hasCopy && changed
        ? countChanges(
            old.flatMap(({ bytes }) => parseDownload(bytes, true).rules),
            rules,
          )
        : undefined;
    const validators = Object.fromEntries(copies.map(({ sha256, validator }) => [sha256, validator]));
    await store.save(copies, options.configs, { checkedAt: Date.now(), expiryMs, ...size, validators });
    return { name, outcome: changes ? 'updated' : hasCopy ? 'unchanged' : 'fetched', ...size, changes };
  } catch (error) {
    const unreachable = [error, (error as Error).cause].find((each) => each instanceof UnreachableError);
    return { name, outcome: 'failed', cause: causeOf(error), hasCopy, retryAfterMs: unreachable?.retryAfterMs ?? 0 };
  }
}

/** A copy that is missing or altered is left out, and so is fetched unconditionally. */
async function intactCopies(folder: string, locked: LockedList): Promise<ValidatedCopy[]> {
  const validators = (await readCheckLog(folder)).get(locked.url)?.validators;
  const copies: ValidatedCopy[] = [];
  for (const { url, sha256 } of [locked, ...locked.includes]) {
    const bytes = await readCopy(folder, { url, sha256 }, DISK).catch(() => undefined);
    if (bytes) copies.push({ url, sha256, bytes, validator: validators?.[sha256] });
  }
  return copies;
}

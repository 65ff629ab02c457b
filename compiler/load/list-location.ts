import path from 'node:path';
import { causeOf } from '../../runtime/base/error-cause.ts';
import type { FileReader } from './file-reader.ts';
import { includedUrl, lockedUrl, publicUrl } from './list-url.ts';
import { copyPath, LOCK_FILE, type LockedFile, readLock, sha256Of } from './lock-file.ts';
import { MAX_FILE_BYTES } from './parse-input.ts';
import type { FileOrigin } from './project.ts';

/** Where a list is read, and where its `!#include` lines lead. */
export interface ListLocation {
  /** The same for two ways of naming one file. */
  readonly key: string;
  readonly origin: FileOrigin;
  read(): Promise<Uint8Array>;
  include(name: string): ListLocation;
}

/** A fault that `privet update` mends. */
export class UnavailableError extends Error {}

export function localList(origin: FileOrigin, reader: FileReader): ListLocation {
  return {
    key: path.resolve(origin.path),
    origin,
    read: () => reader.read(origin.path, MAX_FILE_BYTES),
    include: (name) =>
      localList(
        {
          path: path.join(path.dirname(origin.path), name),
          name: path.posix.join(path.posix.dirname(origin.name), name),
        },
        reader,
      ),
  };
}

/** The copy of a subscribed list, as the lock file in `folder` records it. */
export async function subscribedList(url: URL, folder: string, reader: FileReader): Promise<ListLocation> {
  const list = (await readLock(folder, reader)).find((entry) => entry.url === lockedUrl(url));
  const locate = (at: URL): ListLocation => {
    const locked = list && [list, ...list.includes].find((entry) => entry.url === lockedUrl(at));
    if (locked === undefined) throw new UnavailableError(`${publicUrl(at)} has not been fetched`);
    return {
      key: locked.url,
      origin: { path: copyPath(folder, locked), name: publicUrl(at), url: publicUrl(at) },
      read: () => readCopy(folder, locked, reader),
      include(name) {
        const next = includedUrl(at, name);
        if (next === undefined) throw new Error("it is not on the list's own origin");
        return locate(next);
      },
    };
  };
  return locate(url);
}

export async function readCopy(folder: string, locked: LockedFile, reader: FileReader): Promise<Uint8Array> {
  const file = copyPath(folder, locked);
  const bytes = await reader.read(file, MAX_FILE_BYTES).catch((error) => {
    throw new UnavailableError(
      `cannot read ${file}, the copy of ${publicUrl(new URL(locked.url))} (${causeOf(error)})`,
    );
  });
  if (sha256Of(bytes) !== locked.sha256) throw new UnavailableError(`${file} differs from its SHA-256 in ${LOCK_FILE}`);
  return bytes;
}

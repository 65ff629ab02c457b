import { realpathSync, statSync } from 'node:fs';
import path from 'node:path';
import { DISK, type FileReader } from '../../load/file-reader.ts';
import type { FileKind } from '../../load/parse-input.ts';
import { tooLarge } from '../../load/read-file.ts';

interface OpenDocument {
  /** As the editor gave it. */
  readonly path: string;
  readonly text: string;
  /** What the editor takes it for. */
  readonly kind?: FileKind;
  readonly version: number;
}

/** The same for every path of one file, through whatever symbolic links. The file need not exist. */
export function canonicalPath(file: string): string {
  const absolute = path.resolve(file);
  try {
    return realpathSync.native(absolute);
  } catch {
    const folder = path.dirname(absolute);
    return folder === absolute ? absolute : path.join(canonicalPath(folder), path.basename(absolute));
  }
}

/** The files as the editor has them: its unsaved texts, and otherwise the disk. */
export class Documents implements FileReader {
  private readonly byPath = new Map<string, OpenDocument>();
  private versions = 0;

  set(file: string, text: string, kind?: FileKind): void {
    this.byPath.set(canonicalPath(file), { path: file, text, kind, version: ++this.versions });
  }

  delete(file: string): void {
    for (const [key, document] of this.byPath) if (document.path === file) this.byPath.delete(key);
  }

  get(file: string): OpenDocument | undefined {
    return this.byPath.get(canonicalPath(file));
  }

  all(): OpenDocument[] {
    return [...this.byPath.values()];
  }

  /** Changes whenever the content of a file does. */
  stampOf(file: string): string {
    const status = this.get(file) ?? statusOf(file);
    if (!status) return 'absent';
    return 'version' in status ? `open ${status.version}` : `${status.ino} ${status.size} ${status.ctimeMs}`;
  }

  async read(file: string, limit: number): Promise<Uint8Array> {
    const text = this.get(file)?.text;
    if (text === undefined) {
      // A pipe may never end, and /dev/stdin is the editor's own connection.
      if (statusOf(file)?.isFile() === false) throw new Error('it is not a regular file');
      return DISK.read(file, limit);
    }
    const bytes = Buffer.from(text);
    if (bytes.length > limit) throw tooLarge(limit);
    return bytes;
  }

  async list(folder: string): Promise<string[] | undefined> {
    return this.get(folder) ? undefined : DISK.list(folder);
  }
}

function statusOf(file: string) {
  try {
    return statSync(file);
  } catch {
    return undefined;
  }
}

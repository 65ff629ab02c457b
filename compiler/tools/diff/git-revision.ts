import { execFile } from 'node:child_process';
import { statSync } from 'node:fs';
import path from 'node:path';
import { DISK, type FileReader } from '../../load/file-reader.ts';
import { tooLarge } from '../../load/read-file.ts';

const MAX_OUTPUT_BYTES = 512 * 1024 * 1024;

/** The files of a git work tree as they were at one revision. What git ignores, or is outside it, comes from the disk. */
export class GitRevision implements FileReader {
  private constructor(
    /** The top folder of the work tree. */
    readonly root: string,
    private readonly tree: string,
  ) {}

  /** A revision of the repository that holds `place`. `undefined` if there is no such repository or revision. */
  static async open(revision: string, place: string): Promise<GitRevision | undefined> {
    const folder = nearestFolder(path.resolve(place));
    const found = await git(folder, ['rev-parse', '--show-cdup', '--verify', '--end-of-options', `${revision}^{tree}`]);
    const [, up, tree] = /^(.*)\n([\da-f]+)\n$/.exec(String(found)) ?? [];
    return tree === undefined ? undefined : new GitRevision(path.resolve(folder, up), tree);
  }

  async read(file: string, limit: number): Promise<Uint8Array> {
    const entry = await this.entryAt(file);
    if (entry === undefined) return DISK.read(file, limit);
    if (entry.type === 'tree') throw new Error('it is a folder');
    if (entry.type !== 'blob') throw Object.assign(new Error('it is not in that revision'), { code: 'ENOENT' });
    if (entry.size > limit) throw tooLarge(limit);
    return this.run(['cat-file', 'blob', entry.id]);
  }

  async list(folder: string): Promise<string[] | undefined> {
    const entry = await this.entryAt(folder);
    if (entry === undefined) return DISK.list(folder);
    if (entry.type !== 'tree') return undefined;
    return String(await this.run(['ls-tree', '-z', '--name-only', entry.id]))
      .split('\0')
      .slice(0, -1);
  }

  /** `undefined` for what git does not keep. A missing file has no `type`. */
  private async entryAt(file: string): Promise<{ id: string; type?: string; size: number } | undefined> {
    const relative = path.relative(this.root, file).replaceAll(path.sep, '/');
    if (/^\.\.(?:\/|$)|[\r\n]/.test(relative) || path.isAbsolute(relative)) return undefined;
    const answer = String(
      await this.run(['cat-file', '--batch-check', '--follow-symlinks'], `${this.tree}:${relative}\n`),
    );
    const [, id, type, size] = /^([\da-f]+) (blob|tree) (\d+)\n/.exec(answer) ?? [];
    const leadsOutside = answer.startsWith('symlink ');
    if (leadsOutside || (!type && (await git(this.root, ['check-ignore', '-q', '--', relative])))) return undefined;
    return { id, type, size: Number(size) };
  }

  private async run(args: string[], input?: string): Promise<Buffer> {
    const output = await git(this.root, args, input);
    if (!output) throw new Error(`"git ${args[0]}" failed`);
    return output;
  }
}

/** What git prints, or `undefined` if it ends with another status than 0. */
function git(cwd: string, args: string[], input = ''): Promise<Buffer | undefined> {
  return new Promise((resolve, reject) => {
    const child = execFile('git', args, { cwd, encoding: 'buffer', maxBuffer: MAX_OUTPUT_BYTES }, (error, output) => {
      if (error?.code === 'ENOENT') reject(new Error('git is not installed'));
      else resolve(error ? undefined : output);
    });
    child.stdin?.on('error', () => undefined).end(input);
  });
}

function nearestFolder(place: string): string {
  const isFolder = statSync(place, { throwIfNoEntry: false })?.isDirectory();
  return isFolder || path.dirname(place) === place ? place : nearestFolder(path.dirname(place));
}

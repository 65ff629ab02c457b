import { realpath, stat } from 'node:fs/promises';
import path from 'node:path';
import { writeAtomically } from '../../runtime/base/atomic-write.ts';
import { causeOf } from '../../runtime/base/error-cause.ts';
import { Semaphore } from '../../runtime/base/semaphore.ts';
import type { Ruleset } from '../../runtime/engine/ruleset.ts';
import { sha256Of } from '../load/lock-file.ts';
import { readBounded } from '../load/read-file.ts';
import { ApiError, CONFLICT, FORBIDDEN, NOT_FOUND, UNPROCESSABLE } from './api-error.ts';
import type { Draft, FileContent, FileEntry } from './api-types.ts';
import { editableText } from './editable-text.ts';
import type { RunningRules, Trial } from './running-rules.ts';

export const MAX_EDITED_BYTES = 8 * 1024 * 1024;
const OWN_FILE = 'user.action';

/** Reads and writes the files of the running config, and no others. */
export class RuleFiles {
  /** One compile at a time, and no save between another's check and its write. */
  private readonly lock = new Semaphore(1);

  constructor(
    private readonly rules: RunningRules,
    private readonly reload: () => Promise<void>,
  ) {}

  list(): FileEntry[] {
    const files = this.rules.files();
    const actions = files.filter(({ kind }) => kind === 'actions');
    const own = actions.findLast((file) => path.basename(file.path) === OWN_FILE) ?? actions.at(-1);
    return files.map((file) => {
      const { path, name, kind, subscribed } = file;
      return { path, name, kind, readOnly: subscribed, own: file === own };
    });
  }

  find(file: string): FileEntry {
    const entry = this.list().find(({ path }) => path === file);
    if (entry === undefined) throw new ApiError(NOT_FOUND, 'That is not a file of the running config.');
    return entry;
  }

  async read(file: string): Promise<FileContent> {
    const bytes = await this.bytesOf(this.find(file));
    return { path: file, text: editableText(bytes).text, version: sha256Of(bytes) };
  }

  /** The rules as they would be if the draft were saved. */
  try({ path, text }: Draft): Promise<Ruleset> {
    return this.lock.run(async () => {
      const entry = this.find(path);
      return (await this.compile(entry, editableText(await this.bytesOf(entry)).encode(text))).ruleset;
    });
  }

  /** Replaces the file by what `edit` makes of it, and resolves once the new rules are in force. Both callbacks may refuse. */
  change(
    file: string,
    edit: (current: FileContent) => string,
    check?: (ruleset: Ruleset) => void,
  ): Promise<FileContent> {
    return this.lock.run(async () => {
      const entry = this.find(file);
      if (entry.readOnly) throw new ApiError(FORBIDDEN, `${entry.name} is a subscribed list, which cannot be edited.`);
      const before = await this.bytesOf(entry);
      const editable = editableText(before);
      const text = edit({ path: file, text: editable.text, version: sha256Of(before) });
      const after = editable.encode(text);
      const trial = await this.compile(entry, after);
      check?.(trial.ruleset);
      // A compile takes long enough for another program to save the file.
      if (!before.equals(await this.bytesOf(entry))) throw changedElsewhere(entry);
      await writeAtomically(file, after).catch((error) => {
        throw new ApiError(FORBIDDEN, `Cannot write ${file}: ${causeOf(error)}.`);
      });
      trial.adopt();
      await this.reload();
      return { path: file, text, version: sha256Of(after) };
    });
  }

  save({ path, text, version }: FileContent): Promise<FileContent> {
    return this.change(path, (current) => {
      if (current.version !== version) throw changedElsewhere(this.find(path));
      return text;
    });
  }

  private async bytesOf({ path }: FileEntry): Promise<Buffer> {
    try {
      if (!(await stat(path)).isFile()) throw new Error('it is not a regular file');
      return await readBounded(path, MAX_EDITED_BYTES);
    } catch (error) {
      throw new ApiError(UNPROCESSABLE, `Cannot open ${path}: ${causeOf(error)}.`);
    }
  }

  private async compile(entry: FileEntry, bytes: Buffer): Promise<Trial & { ruleset: Ruleset }> {
    const trial = await this.rules.compileWith({ name: entry.path, text: bytes });
    await this.refuseForeignFiles(trial);
    const { ruleset, errors } = trial;
    if (ruleset) return { ...trial, ruleset };
    const { file, line, message } = errors[0];
    const more = errors.length > 1 ? ` (and ${errors.length - 1} more)` : '';
    throw new ApiError(UNPROCESSABLE, `It does not compile: ${path.basename(file)}:${line}: ${message}${more}`);
  }

  /** Naming a file in the config would otherwise open any file of this machine to the editor. */
  private async refuseForeignFiles({ files }: Trial): Promise<void> {
    const running = this.rules.files();
    const added = files.filter((file) => !file.subscribed && !running.some(({ path }) => path === file.path));
    const folders = await Promise.all(running.map((file) => realpath(path.dirname(file.path)).catch(() => undefined)));
    for (const file of added) {
      if (folders.includes(path.dirname(await realpath(file.path)))) continue;
      const why = 'The console adds only files that lie beside those in use. Add this one with another editor';
      throw new ApiError(FORBIDDEN, `${why}: ${file.path}`);
    }
  }
}

function changedElsewhere({ name }: FileEntry): ApiError {
  return new ApiError(CONFLICT, `${name} was changed elsewhere since it was opened, so it was not overwritten.`);
}

import type { KeyObject } from 'node:crypto';
import { causeOf } from '../../base/error-cause.ts';
import { withErrorContext } from '../../base/error-context.ts';
import type { CheckResult, LoadedBundle, RuleSource } from '../rule-source.ts';
import { readBundleFile, sameBytes, verifiedRules } from './bundle-file.ts';
import { FileWatcher, isTransientError } from './file-watcher.ts';

/** A bundle in a file, which is read again when it changes. Whoever can replace the file may also roll it back. */
export class FileSource implements RuleSource {
  private readonly watcher = new FileWatcher();
  private current: LoadedBundle | undefined;

  constructor(
    readonly name: string,
    private readonly publicKeys: readonly KeyObject[],
  ) {}

  first(): Promise<LoadedBundle> {
    return withErrorContext(`cannot load ${this.name}`, () => this.open(this.read()));
  }

  async next(forced: boolean): Promise<CheckResult> {
    if (!forced && !this.watcher.hasChanged()) return 'untouched';
    const bytes = this.read();
    return sameBytes(this.current, bytes) ? 'current' : this.open(bytes);
  }

  pause(): number {
    return this.watcher.pause();
  }

  private read(): Uint8Array {
    const watch = this.watcher.beginReading();
    try {
      const bytes = readBundleFile(this.name);
      watch([this.name]);
      return bytes;
    } catch (error) {
      if (!isTransientError(causeOf(error))) watch([this.name]);
      throw error;
    }
  }

  private open(bytes: Uint8Array): LoadedBundle {
    this.current = verifiedRules(bytes, this.publicKeys);
    return this.current;
  }
}

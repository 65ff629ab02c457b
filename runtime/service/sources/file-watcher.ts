import { statSync } from 'node:fs';

const WATCH_INTERVAL_MS = 250;
/** A changed file is read once it has been left alone for this long, since saving it may take several steps. */
const SETTLE_MS = 60;
/** The clock of a file system lags a little behind. */
const CLOCK_SLACK_MS = 20;
const STALE = 'stale';

/**
 * Tells when files have changed, by polling `stat`. Unlike change events, that holds when a file is replaced
 * by a rename, when its folder is deleted and comes back, behind a symbolic link and on a network drive.
 */
export class FileWatcher {
  /** The status of each file when it was last read. */
  private read = new Map<string, string>();
  private unsettled: string | undefined;

  /** Whether it is time to read the files again. */
  hasChanged(): boolean {
    const now = [...this.read.keys()].map((file) => stateOf(file).text).join();
    const changed = now !== [...this.read.values()].join();
    const settled = changed && now === this.unsettled;
    this.unsettled = changed && !settled ? now : undefined;
    return settled;
  }

  /** Whether a change has been seen, and the files must now stay as they are for a moment. */
  get isSettling(): boolean {
    return this.unsettled !== undefined;
  }

  pause(): number {
    return this.isSettling ? SETTLE_MS : WATCH_INTERVAL_MS;
  }

  /** Call this before reading, and its result afterwards with the files to watch. No change in between is missed. */
  beginReading(): (files: Iterable<string>) => void {
    const began = Date.now() - CLOCK_SLACK_MS;
    const before = new Map([...this.read.keys()].map((file) => [file, stateOf(file).text]));
    const asFirstRead = (file: string): string => {
      const { text, changedAt } = stateOf(file);
      return changedAt < began ? text : STALE;
    };
    return (files) => {
      this.read = new Map([...files].map((file) => [file, before.get(file) ?? asFirstRead(file)]));
    };
  }
}

/** Whether reading failed for lack of descriptors, so that it is worth retrying though the file has not changed. */
export function isTransientError(cause: string): boolean {
  return /too many open files|file table overflow|E[MN]FILE/i.test(cause);
}

function stateOf(file: string): { text: string; changedAt: number } {
  try {
    const status = statSync(file);
    // A pipe cannot be read twice.
    if (!status.isFile() && !status.isDirectory()) return { text: 'special', changedAt: 0 };
    return { text: `${status.ino} ${status.size} ${status.mtimeMs} ${status.ctimeMs}`, changedAt: status.ctimeMs };
  } catch {
    return { text: 'missing', changedAt: 0 };
  }
}

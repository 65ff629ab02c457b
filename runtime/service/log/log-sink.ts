import type { Writable } from 'node:stream';

/** How many bytes may be queued for a slow disk or reader. Beyond that, lines are dropped and counted. */
export const MAX_LOG_BACKLOG = 4 * 1024 * 1024;

/** Writes lines to a stream, and never waits for it. */
export class LogSink {
  private readonly stream: Writable;
  private readonly describeLoss: (lines: number) => string;
  private dropped = 0;

  constructor(stream: Writable, describeLoss: (lines: number) => string) {
    this.stream = stream;
    this.describeLoss = describeLoss;
    // A closed pipe or a full disk is no reason to stop serving.
    stream.on('error', () => undefined);
  }

  write(line: string): void {
    if (this.stream.writableLength > MAX_LOG_BACKLOG) {
      this.dropped++;
      return;
    }
    this.stream.write(this.dropped === 0 ? line : this.describeLoss(this.dropped) + line);
    this.dropped = 0;
  }

  /** Resolves once all lines so far are out, or cannot be written. */
  flush(): Promise<void> {
    return new Promise((resolve) => this.stream.write('', () => resolve()));
  }
}

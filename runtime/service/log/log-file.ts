import { constants, createWriteStream, openSync, type WriteStream } from 'node:fs';
import { LogSink } from './log-sink.ts';

const RETRY_MS = 30_000;
/** Not blocking, so that a named pipe without a reader is an error and not a wait. */
const APPEND = constants.O_WRONLY | constants.O_CREAT | constants.O_APPEND | constants.O_NONBLOCK;
const MODE = 0o640;

/** A log file that is opened on first use, and again some time after it has failed. */
export class LogFile {
  private opened: { stream: WriteStream; sink: LogSink } | undefined;
  private retryAt = 0;

  constructor(
    readonly path: string,
    private readonly describeLoss: (lines: number) => string,
    private readonly onFailure: (error: unknown) => void,
  ) {}

  /** False where the file cannot be written, so that the line can go elsewhere. */
  write(line: string): boolean {
    if (!this.opened && Date.now() >= this.retryAt) this.open();
    this.opened?.sink.write(line);
    return this.opened !== undefined;
  }

  /** The next line opens the file anew, which is what log rotation needs. */
  async close(): Promise<void> {
    const opened = this.opened;
    this.opened = undefined;
    this.retryAt = 0;
    await opened?.sink.flush();
    opened?.stream.end();
  }

  private open(): void {
    try {
      const stream = createWriteStream(this.path, { fd: openSync(this.path, APPEND, MODE) });
      this.opened = { stream, sink: new LogSink(stream, this.describeLoss) };
      stream.on('error', (error) => this.opened?.stream === stream && this.fail(error));
    } catch (error) {
      this.fail(error);
    }
  }

  private fail(error: unknown): void {
    this.opened = undefined;
    this.retryAt = Date.now() + RETRY_MS;
    this.onFailure(error);
  }
}

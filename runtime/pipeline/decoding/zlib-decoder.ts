import type { Transform } from 'node:stream';
import type { Zlib } from 'node:zlib';

/** One of Node's decompression streams, which run on the thread pool, fed by hand. */
export class ZlibDecoder {
  private failure: Error | undefined;
  private wake: () => void = () => undefined;

  constructor(private readonly stream: Transform & Zlib) {
    stream.on('readable', () => this.wake());
    stream.on('error', (error) => {
      this.failure = error;
      this.wake();
    });
  }

  /** Yields what `input` decodes to, and returns how much of it was used: less than all, if the stream has ended. */
  async *write(input: Buffer): AsyncGenerator<Buffer, number> {
    const { stream } = this;
    const before = stream.bytesWritten;
    let written = false;
    stream.write(input, (error) => {
      this.failure ??= error ?? undefined;
      written = true;
      this.wake();
    });
    for (;;) {
      const output: Buffer | null = stream.read();
      if (this.failure) throw this.failure;
      if (output) yield output;
      else if (written) return stream.bytesWritten - before;
      else {
        await new Promise<void>((resolve) => {
          this.wake = resolve;
        });
      }
    }
  }

  close(): void {
    this.stream.destroy();
  }
}

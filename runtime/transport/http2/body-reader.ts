import type { Http2Stream } from 'node:http2';
import { type Ending, PLAIN_ENDING } from '../../message/streams.ts';
import { onEndOfInput } from '../net/end-of-input.ts';
import { linesOf } from './headers.ts';

export interface BodyListener {
  /** Returns false to ask for a pause. */
  onData(chunk: Buffer): boolean;
  onEnd(ending: Ending): void;
  onFault(error: unknown): void;
}

/** Reads one body from a stream. It reports an end only if the peer has sent one, which Node's 'end' does not tell. */
export class Http2BodyReader {
  /** The peer has ended the body in good order. Some of it may still be unread. */
  private complete = false;
  private started = false;
  private finished = false;
  private ending = PLAIN_ENDING;

  constructor(
    private readonly stream: Http2Stream,
    private readonly listener: BodyListener,
  ) {
    stream.pause();
    stream.on('trailers', (_: unknown, _flags: number, raw?: string[]) => {
      this.ending = { trailers: linesOf(raw ?? []), caseless: true };
    });
    onEndOfInput(stream, () => {
      this.complete = !stream.closed && !stream.destroyed;
      // What is left is no more than one window, and taking it frees the peer's stream.
      if (this.complete && this.started) stream.resume();
    });
  }

  resume(): void {
    const { stream, listener } = this;
    if (!this.started) {
      this.started = true;
      stream.on('data', (chunk: Buffer) => this.guard(() => listener.onData(chunk) || this.complete || stream.pause()));
      stream.on('end', () => this.finish());
    }
    stream.resume();
  }

  /** Passes on what is left of a complete body. Node drops that, and the end, if the stream is destroyed right after. */
  finish(): void {
    const { stream, listener } = this;
    if (!this.complete || !this.started || this.finished) return;
    this.finished = true;
    if (stream.readableLength > 0) stream.removeAllListeners('data');
    this.guard(() => {
      while (stream.readableLength > 0) listener.onData(stream.read());
      listener.onEnd(this.ending);
    });
  }

  /** Nothing that a peer sends may throw into the event loop. */
  private guard(work: () => unknown): void {
    try {
      work();
    } catch (error) {
      this.listener.onFault(error);
    }
  }
}

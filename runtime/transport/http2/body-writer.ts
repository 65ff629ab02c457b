import type { Http2Stream } from 'node:http2';
import { NO_BODY } from '../../message/framing.ts';
import { fieldsOf, fitsHttp2 } from './headers.ts';
import { CODE } from './node-http2.ts';

/** Node counts all that it is handed against the connection's memory, so it gets a large body in steps. */
const STEP_BYTES = 64 * 1024;

/**
 * Writes one body to a stream. The stream must wait for trailers unless its body is complete from the start, because
 * Node would otherwise end it in good order before it sends a reset.
 */
export class Http2BodyWriter {
  private stream: Http2Stream | undefined;
  private readonly queue: Buffer[] = [];
  /** In the queue, or handed to Node and not yet sent. */
  private unsent = 0;
  private inFlight = 0;
  private trailers: readonly string[] | undefined;
  private resetCode: number | undefined;

  /** `onProgress` is called whenever bytes have been sent. */
  constructor(private readonly onProgress: () => void) {}

  get congested(): boolean {
    return this.unsent >= STEP_BYTES;
  }

  get ended(): boolean {
    return this.trailers !== undefined;
  }

  get flushed(): boolean {
    return this.unsent === 0;
  }

  /** Until now all is queued. */
  attach(stream: Http2Stream, waitsForTrailers: boolean): void {
    this.stream = stream;
    if (waitsForTrailers) stream.once('wantTrailers', () => this.sendTrailers(stream));
    this.pump();
  }

  write(chunk: Buffer, owned: boolean | undefined): boolean {
    if (chunk.length > 0) this.queue.push(owned ? chunk : Buffer.from(chunk));
    this.unsent += chunk.length;
    this.pump();
    return !this.congested;
  }

  end(trailers: readonly string[]): void {
    this.trailers = trailers;
    this.pump();
  }

  /** Resets the stream, after what has been written so far. */
  reset(code: number): void {
    this.resetCode = code;
    this.pump();
  }

  private pump(): void {
    const { stream, queue } = this;
    if (stream === undefined || stream.closed || stream.destroyed) return;
    while (queue.length > 0 && this.inFlight < 2 * STEP_BYTES && stream.writable) {
      const piece = queue[0].subarray(0, STEP_BYTES);
      if (piece.length === queue[0].length) queue.shift();
      else queue[0] = queue[0].subarray(STEP_BYTES);
      this.inFlight += piece.length;
      stream.write(piece, () => this.onSent(piece.length));
    }
    if (this.resetCode !== undefined) {
      if (this.flushed) stream.close(this.resetCode);
    } else if (this.trailers && queue.length === 0 && stream.writable) stream.end();
  }

  private onSent(length: number): void {
    this.inFlight -= length;
    this.unsent -= length;
    this.pump();
    this.onProgress();
  }

  private sendTrailers(stream: Http2Stream): void {
    if (this.trailers === undefined) return;
    try {
      if (fitsHttp2(this.trailers)) stream.sendTrailers(fieldsOf({}, this.trailers, NO_BODY));
      else stream.close(CODE.internalError);
    } catch {
      stream.close(CODE.internalError);
    }
  }
}

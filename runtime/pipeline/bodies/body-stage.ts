import type { Framing } from '../../message/framing.ts';
import type { ResponseHead } from '../../message/head.ts';
import type { Ending, Sink, Source } from '../../message/streams.ts';

const CLOSED: Sink<ResponseHead> & Pick<Source, 'resume'> = {
  head: () => undefined,
  data: () => false,
  end: () => undefined,
  abort: () => undefined,
  resume: () => undefined,
};

/**
 * One step on a response's way to the client. By itself it passes everything on, and a subclass overrides what it
 * changes. A stage that changes the body's length must say so in the framing that it passes on. One that fails calls
 * `next.abort`.
 */
export class BodyStage {
  protected next: Sink<ResponseHead> = CLOSED;
  /** To be resumed after this stage's `data` has asked for a pause. */
  protected source: Pick<Source, 'resume'> = CLOSED;

  /** Puts `stages` in a row between `source` and `sink`, and gives the first. */
  static link(source: Pick<Source, 'resume'>, stages: readonly BodyStage[], sink: Sink<ResponseHead>): BodyStage {
    for (const [index, stage] of stages.entries()) {
      stage.source = stages[index - 1] ?? source;
      stage.next = stages[index + 1] ?? sink;
    }
    return stages[0];
  }

  head(head: ResponseHead, framing: Framing): void {
    this.next.head(head, framing);
  }

  data(chunk: Buffer, owned?: boolean): boolean {
    return this.next.data(chunk, owned);
  }

  end(ending: Ending): void {
    this.next.end(ending);
  }

  abort(error: unknown): void {
    this.next.abort(error);
  }

  /** What follows this stage can take more. */
  resume(): void {
    this.source.resume();
  }

  /** The response has been written or given up: free what is held. Whatever the stage does later reaches nobody. */
  close(): void {
    this.next = CLOSED;
    this.source = CLOSED;
  }
}

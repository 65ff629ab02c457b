import type { Ending, RequestSink } from '../../message/streams.ts';

/** RFC 9110, section 9.2.2: only these may be sent again without asking. A CONNECT has no effect until it is answered. */
const IDEMPOTENT = new Set(['GET', 'HEAD', 'OPTIONS', 'TRACE', 'PUT', 'DELETE', 'CONNECT']);
export const MAX_REPLAYED_BYTES = 64 * 1024;

/** Remembers the body of an idempotent request, so that it can be sent again on another connection. */
export class Replay {
  ending: Ending | undefined;
  /** Absent once the request cannot be repeated. */
  private chunks: Buffer[] | undefined;
  private copied = 0;

  constructor(method: string) {
    this.chunks = IDEMPOTENT.has(method) ? [] : undefined;
  }

  get possible(): boolean {
    return this.chunks !== undefined;
  }

  add(chunk: Buffer, owned: boolean | undefined): void {
    if (!owned) this.copied += chunk.length;
    if (this.copied > MAX_REPLAYED_BYTES) this.forget();
    else this.chunks?.push(owned ? chunk : Buffer.from(chunk));
  }

  forget(): void {
    this.chunks = undefined;
  }

  sendTo(stream: RequestSink): void {
    for (const chunk of this.chunks ?? []) stream.data(chunk, true);
    if (this.ending) stream.end(this.ending);
  }
}

import type { Framing } from '../../message/framing.ts';
import type { ResponseHead } from '../../message/head.ts';
import { formatStatusLine } from '../../message/start-line.ts';
import type { Ending } from '../../message/streams.ts';
import { BodyStage } from './body-stage.ts';

/** What Privoxy's delay-response writes at a time. */
const STEP_BYTES = 10;

/** `delay-response`: a pause before every ten bytes. A head cannot be split in HTTP/2, so it waits all its pauses. */
export class DelayStage extends BodyStage {
  private sendHead: (() => void) | undefined;
  private headBytes = 0;
  private readonly chunks: Buffer[] = [];
  private ending: Ending | undefined;
  private timer: NodeJS.Timeout | undefined;
  private paused = false;

  constructor(private readonly milliseconds: number) {
    super();
  }

  override head(head: ResponseHead, framing: Framing): void {
    this.headBytes = [formatStatusLine(head), ...head.headers, '', ''].join('\r\n').length;
    this.sendHead = () => super.head(head, framing);
    this.schedule();
  }

  override data(chunk: Buffer, owned?: boolean): boolean {
    if (chunk.length > 0) this.chunks.push(owned ? chunk : Buffer.from(chunk));
    this.schedule();
    return false;
  }

  override end(ending: Ending): void {
    this.ending = ending;
    this.schedule();
  }

  override resume(): void {
    this.paused = false;
    this.schedule();
  }

  override close(): void {
    this.paused = true;
    clearTimeout(this.timer);
    super.close();
  }

  private schedule(): void {
    if (this.timer !== undefined || this.paused) return;
    if (this.sendHead || this.chunks.length > 0) this.timer = setTimeout(() => this.step(), this.milliseconds);
    else if (this.ending === undefined) this.source.resume();
    else {
      const { ending } = this;
      this.ending = undefined;
      super.end(ending);
    }
  }

  private step(): void {
    this.timer = undefined;
    if (this.sendHead === undefined) {
      const [chunk] = this.chunks;
      if (chunk.length > STEP_BYTES) this.chunks[0] = chunk.subarray(STEP_BYTES);
      else this.chunks.shift();
      this.paused = !super.data(chunk.subarray(0, STEP_BYTES), true);
    } else {
      this.headBytes -= STEP_BYTES;
      if (this.headBytes <= 0) {
        this.sendHead();
        this.sendHead = undefined;
      }
    }
    this.schedule();
  }
}

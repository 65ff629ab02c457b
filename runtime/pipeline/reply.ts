import type { Timer } from '../base/timers.ts';
import { type Framing, ofLength } from '../message/framing.ts';
import type { ResponseHead } from '../message/head.ts';
import { type ClientStream, type Ending, PLAIN_ENDING } from '../message/streams.ts';
import type { BodyBuffer } from './bodies/body-buffer.ts';
import { BodyStage } from './bodies/body-stage.ts';
import { DelayStage } from './bodies/delay-stage.ts';
import { responseDelay } from './exchange/delay.ts';
import type { Exchange } from './exchange/exchange.ts';

/** What a reply tells its transaction. */
interface ReplyListener {
  /** It can take more of the server's body. */
  resume(): void;
  /** The client's codec is about to be given the response's end. */
  ended(): void;
  failed(error: unknown): void;
}

/** The response on its way to the client: through its stages, if it has any, and into the client's codec. */
export class Reply {
  /** 0 until the client has been sent a final head. */
  status = 0;
  bytes = 0;
  ended = false;
  /** The client is behind with reading. */
  congested = false;
  private stages: readonly BodyStage[] = [];
  private buffer: BodyBuffer | undefined;

  /** `timer` is renewed whenever the response moves. */
  constructor(
    private readonly client: ClientStream,
    private readonly timer: Timer,
    private readonly listener: ReplyListener,
  ) {}

  get begun(): boolean {
    return this.status !== 0;
  }

  /** Its memory goes back to the budget once the response has been written. */
  keepUntilWritten(buffer: BodyBuffer): BodyBuffer {
    this.buffer = buffer;
    return buffer;
  }

  /** Begins a server's response, whose body follows through `data` and `end`. */
  stream(head: ResponseHead, framing: Framing, stages: readonly BodyStage[], exchange: Exchange | undefined): void {
    const delay = exchange ? responseDelay(exchange.actions) : 0;
    this.timer.renew();
    this.releaseStages();
    this.stages = delay > 0 ? [...stages, new DelayStage(delay)] : stages;
    if (this.stages.length === 0) this.sendHead(head, framing);
    else this.linkStages().head(head, framing);
  }

  /** Sends a whole response that the proxy has made. `body` is a byte string. */
  sendLocal(head: ResponseHead, body: string, failed: boolean, exchange: Exchange | undefined): void {
    const headers = [...head.headers];
    this.client.hopByHop.completeLocalResponse(headers, failed);
    this.stream({ ...head, headers }, ofLength(body.length), [], exchange);
    if (this.stages.length > 0) this.data(Buffer.from(body, 'latin1'), true);
    else if (body !== '') this.sendData(body, true);
    this.end(PLAIN_ENDING);
  }

  upgrade(head: ResponseHead): void {
    this.status = head.status;
    this.client.upgrade(head);
  }

  data(chunk: Buffer, owned?: boolean): boolean {
    if (this.stages.length === 0) return this.sendData(chunk, owned);
    this.timer.renew();
    return this.stages[0].data(chunk, owned);
  }

  end(ending: Ending): void {
    if (this.stages.length === 0) this.sendEnd(ending);
    else this.stages[0].end(ending);
  }

  abort(error: unknown): void {
    this.discard();
    this.client.abort(error);
  }

  onDrain(): void {
    this.congested = false;
    this.timer.renew();
    if (this.ended) this.discard();
    else (this.stages.at(-1) ?? this.listener).resume();
  }

  /** Frees what the stages hold, and silences them. */
  discard(): void {
    this.releaseStages();
    this.buffer?.release();
  }

  private releaseStages(): void {
    for (const stage of this.stages) stage.close();
  }

  private linkStages(): BodyStage {
    return BodyStage.link(this.listener, this.stages, {
      head: (head, framing) => this.sendHead(head, framing),
      data: (chunk, owned) => this.sendData(chunk, owned),
      end: (ending) => this.sendEnd(ending),
      abort: (error) => this.listener.failed(error),
    });
  }

  private sendHead(head: ResponseHead, framing: Framing): void {
    this.status = head.status;
    this.client.head(head, framing);
  }

  private sendData(chunk: Buffer | string, owned: boolean | undefined): boolean {
    this.timer.renew();
    this.bytes += chunk.length;
    this.congested = !this.client.data(chunk, owned);
    return !this.congested;
  }

  /** The codec may go on to the client's next request at once, so this one's record comes first. */
  private sendEnd(ending: Ending): void {
    this.ended = true;
    this.listener.ended();
    if (!this.congested) this.discard();
    this.client.end(ending);
  }
}

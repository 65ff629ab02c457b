import { causeOf } from '../../base/error-cause.ts';
import type { Timer } from '../../base/timers.ts';
import { ExchangeError } from '../../message/exchange-error.ts';
import { CHUNKED, type Framing, isBodiless, NO_BODY, ofLength, UNTIL_CLOSE } from '../../message/framing.ts';
import { expectsContinue, findHeader, type RequestHead, type ResponseHead } from '../../message/head.ts';
import { isConnectionHeader, unambiguousLines } from '../../message/header-lines.ts';
import { canonicalMethod, formatStatusLine } from '../../message/start-line.ts';
import type { ClientStream, Ending, IncomingRequest } from '../../message/streams.ts';
import { type CodecOwner, idleTimeoutSeconds } from '../context.ts';
import type { Channel } from '../net/channel.ts';
import { BodyReader } from './body-reader.ts';
import { isPersistent, withFraming } from './framing.ts';
import { CLOSE_LINE, KeepAlive } from './keep-alive.ts';
import { writeBodyEnd, writeBodyPiece, writeHead } from './message-writer.ts';
import { ProtocolError } from './protocol-error.ts';

/** Reading past a larger body that nobody wants would cost more than a new connection. */
const MAX_SKIPPED_BYTES = 1024 * 1024;
/** A client that has closed its sending side may be waiting, but has more likely left. */
const HALF_CLOSED_SECONDS = 5;
/** When the proxy stops, a tunnel that is silent for this long is taken to be idle. */
const STOPPING_TUNNEL_SECONDS = 0.5;

/** The connection that carries a stream. */
export interface Carrier {
  readonly channel: Channel;
  readonly owner: CodecOwner;
  readonly tunnelled: boolean;
  /** Destroys the connection when it expires. */
  readonly timer: Timer;
  /** Goes on to the next request, past what is left of this `body`. */
  next(body: BodyReader): void;
  /** Closes once all that was sent has been written. */
  close(): void;
  /** Aborts the connection in a way that the client cannot take for the end of a response. */
  reset(): void;
  destroy(): void;
}

/**
 * One request on a client's HTTP/1 connection: it reads the request's body and writes the response. The response's
 * framing follows from the request as the client sent it, whatever filters have made of either head.
 */
export class Http1ClientStream implements ClientStream {
  readonly protocol = 'HTTP/1';
  readonly hopByHop: KeepAlive;
  readonly request: IncomingRequest;
  private readonly method: string;
  private body: BodyReader;
  /** What becomes of the request's body. */
  private upload: 'unasked' | 'flowing' | 'paused' | 'ended' | 'unwanted' = 'unasked';
  private response: 'awaited' | 'begun' | 'ended' | 'settled' = 'awaited';
  private framing = NO_BODY;
  private persistent = false;
  private continued = false;
  private isTunnel = false;

  /** An `implicit` request is one that the client never sent, so it must not be sent a head. */
  constructor(
    private readonly carrier: Carrier,
    private readonly received: RequestHead,
    framing: Framing,
    private readonly implicit = false,
  ) {
    this.method = canonicalMethod(received.method);
    this.body = new BodyReader(framing);
    this.hopByHop = new KeepAlive(received, carrier.owner.settings, carrier.tunnelled);
    this.request = carrier.owner.accept(this);
  }

  /** Closing the connection now would pass for the end of the body. */
  get endsByClosing(): boolean {
    return this.framing.kind === 'until-close';
  }

  start(): void {
    this.request.head(this.received, this.body.framing);
    if (this.carrier.channel.ended) this.onInput();
  }

  onInput(): void {
    if (this.carrier.channel.ended && !this.isTunnel) this.request.shortenTimeout(HALF_CLOSED_SECONDS);
    if (this.upload === 'flowing') this.readBody();
  }

  onProgress(): void {
    if (this.carrier.channel.output.congested) return;
    this.carrier.timer.clear();
    this.request.resume();
    this.settle();
  }

  stop(): void {
    if (this.isTunnel) this.request.shortenTimeout(STOPPING_TUNNEL_SECONDS);
  }

  resume(): void {
    if (this.upload !== 'unasked' && this.upload !== 'paused') return;
    this.upload = 'flowing';
    this.readBody();
  }

  cancel(): void {
    if (this.upload !== 'ended') this.upload = 'unwanted';
    this.settle();
  }

  /** An HTTP/1.0 client would take it for the final response. */
  interim(head: ResponseHead): void {
    this.continued ||= head.status === 100;
    if (this.received.version === 'HTTP/1.1') this.sendHead(head, withFraming(head.headers, NO_BODY));
  }

  upgrade(head: ResponseHead): void {
    this.isTunnel = true;
    this.response = 'begun';
    this.upload = 'unasked';
    this.body = new BodyReader(UNTIL_CLOSE);
    this.sendHead(head, withFraming(head.headers, NO_BODY));
  }

  head(head: ResponseHead, source: Framing): void {
    const bodiless = this.implicit || isBodiless(head.status, this.method);
    this.response = 'begun';
    this.framing = bodiless ? NO_BODY : this.framingFor(source, head);
    let headers = bodiless ? unambiguousLines(head.headers) : withFraming(head.headers, this.framing);
    if (isPersistent(head)) {
      this.persistent = this.hopByHop.persistent && !this.endsByClosing && head.status >= 200 && this.mayPersist();
      if (!this.persistent) headers = [...headers.filter((line) => !isConnectionHeader(line)), CLOSE_LINE];
    }
    this.sendHead(head, headers);
  }

  data(chunk: Buffer | string, owned = false): boolean {
    const { output } = this.carrier.channel;
    writeBodyPiece(output, this.isTunnel ? UNTIL_CLOSE : this.framing, chunk, owned);
    output.flush();
    if (!output.congested) return true;
    this.carrier.timer.set(idleTimeoutSeconds(this.carrier.owner.settings));
    return false;
  }

  end({ trailers, unconfirmed }: Ending): void {
    const { output } = this.carrier.channel;
    if (unconfirmed && !this.isTunnel) {
      this.endUnconfirmed();
      return;
    }
    this.response = 'ended';
    writeBodyEnd(output, this.framing, unambiguousLines(trailers));
    // The upload may go on, but these clients wait for the connection's end.
    if (this.isTunnel || this.endsByClosing || (!this.persistent && this.awaitsContinue)) output.end();
    else output.flush();
    this.settle();
  }

  abort(error?: unknown): void {
    const denied = error instanceof ExchangeError && error.failure === 'access-denied';
    const misleading = this.response === 'begun' && (this.endsByClosing || this.isTunnel);
    this.response = 'settled';
    this.upload = 'unwanted';
    if (misleading || denied) this.carrier.reset();
    else this.carrier.close();
  }

  private get awaitsContinue(): boolean {
    return !this.continued && !this.body.done && expectsContinue(this.received);
  }

  private sendHead(head: ResponseHead, headers: readonly string[]): void {
    if (this.implicit) return;
    const { output } = this.carrier.channel;
    writeHead(output, formatStatusLine(head), headers);
    output.flush();
  }

  private readBody(): void {
    const { body } = this;
    const { channel } = this.carrier;
    let pieces: readonly Buffer[];
    try {
      pieces = body.readAll(channel);
      if (channel.ended && !body.done) throw new ProtocolError('it was cut short');
    } catch (error) {
      this.request.abort(new ExchangeError('bad-request-body', causeOf(error)));
      return;
    }
    for (const piece of pieces) {
      const wantsMore = this.upload !== 'unwanted' && this.request.data(piece);
      if (!wantsMore && this.upload === 'flowing') this.upload = 'paused';
    }
    if (this.upload === 'unwanted') return;
    channel.hold(this.upload === 'paused' && !body.done);
    if (!body.done) return;
    this.upload = 'ended';
    this.request.end(body.ending);
    this.settle();
  }

  /** Whether the connection could take another request, as far as this one's body goes. */
  private mayPersist(): boolean {
    const { channel, owner } = this.carrier;
    if (owner.stopping) return false;
    try {
      if (this.upload === 'unwanted') this.body.readAll(channel);
    } catch {
      return false;
    }
    if (this.body.done) return channel.input.length === 0 || owner.settings['tolerate-pipelining'];
    // A client that is told of a close stops its upload, so one that a server still takes must not be.
    return !this.awaitsContinue && (this.upload !== 'unwanted' || this.isSkippable);
  }

  private get isSkippable(): boolean {
    const { done, framing } = this.body;
    return done || (framing.kind === 'length' && framing.length <= MAX_SKIPPED_BYTES);
  }

  private framingFor(source: Framing, head: ResponseHead): Framing {
    if (source.kind === 'none') return ofLength(0);
    const hasChunks = this.received.version === 'HTTP/1.1' && head.version === 'HTTP/1.1';
    // HTTP/2 allows trailers beside a length, and HTTP/1 only after chunks.
    if (source.kind === 'length') {
      return hasChunks && head.caseless && findHeader(head.headers, 'trailer') ? CHUNKED : source;
    }
    return source.kind === 'chunked' && !hasChunks ? { kind: 'until-close', codings: source.codings } : source;
  }

  /** Ends as the server did, without close_notify, so that the client judges the body as it would without a proxy. */
  private endUnconfirmed(): void {
    const { carrier } = this;
    if (!this.endsByClosing) {
      this.abort();
      return;
    }
    this.response = 'settled';
    this.framing = NO_BODY;
    carrier.timer.set(idleTimeoutSeconds(carrier.owner.settings));
    carrier.channel.output.whenWritten(() => carrier.destroy());
  }

  /** Hands the connection on once both messages have ended. */
  private settle(): void {
    if (this.response !== 'ended' || (this.upload !== 'ended' && this.upload !== 'unwanted')) return;
    const { carrier } = this;
    if (carrier.channel.output.congested) {
      carrier.timer.set(idleTimeoutSeconds(carrier.owner.settings));
      return;
    }
    this.response = 'settled';
    if (this.persistent && this.isSkippable) carrier.next(this.body);
    else carrier.close();
  }
}

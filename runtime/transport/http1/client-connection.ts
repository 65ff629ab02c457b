import { throttledAlert } from '../../base/throttled-alert.ts';
import type { Timer } from '../../base/timers.ts';
import { ExchangeError } from '../../message/exchange-error.ts';
import { NO_BODY } from '../../message/framing.ts';
import type { RequestHead } from '../../message/head.ts';
import { type ClientCodec, type CodecOwner, headTimeoutSeconds, idleTimeoutSeconds } from '../context.ts';
import type { Channel, ChannelListener } from '../net/channel.ts';
import { linger } from '../net/linger.ts';
import { readClientHello, TLS_HANDSHAKE_RECORD } from '../tls/client-hello.ts';
import type { BodyReader } from './body-reader.ts';
import { type Carrier, Http1ClientStream } from './client-stream.ts';
import { requestFraming } from './framing.ts';
import { createRequestReader } from './head-reader.ts';
import { HeadTooLargeError, ProtocolError } from './protocol-error.ts';

/** Stands in for a request whose head could not be read. */
const UNREAD_REQUEST: RequestHead = { method: '-', target: '-', version: 'HTTP/1.1', headers: [] };

/** An HTTP/1 connection from a client. It reads request heads, and serves them one after another. */
export class Http1ClientConnection implements ClientCodec, Carrier, ChannelListener {
  readonly timer: Timer;
  private readonly heads = createRequestReader();
  private state: 'new' | 'idle' | 'reading-hello' | 'reading-head' | 'serving' | 'closing' | 'closed' = 'new';
  private stream: Http1ClientStream | undefined;
  /** The rest of the body of a request that has been answered. */
  private unwanted: BodyReader | undefined;
  private reading = false;

  /** `tunnelled` is for the inside of an inspected connection. */
  constructor(
    readonly channel: Channel,
    readonly owner: CodecOwner,
    readonly tunnelled = false,
  ) {
    this.timer = owner.timers.add(() => this.onTimeout());
    this.timer.set(tunnelled ? headTimeoutSeconds(owner.settings) : idleTimeoutSeconds(owner.settings));
    channel.listener = this;
  }

  get idle(): boolean {
    return this.state === 'new' || this.state === 'idle';
  }

  /** Answers without having a request. */
  refuse(error: unknown): void {
    this.serve(new Http1ClientStream(this, UNREAD_REQUEST, NO_BODY)).request.abort(error);
  }

  /** Gives the channel up to another codec, once a CONNECT has been accepted. */
  detach(): Channel {
    this.stream = undefined;
    this.state = 'closed';
    this.owner.timers.remove(this.timer);
    this.channel.listener = undefined;
    return this.channel;
  }

  onInput(): void {
    if (this.channel.failure !== undefined) this.destroy();
    else if (this.stream) this.stream.onInput();
    else this.readRequests();
  }

  onProgress(): void {
    this.timer.renew();
    this.stream?.onProgress();
  }

  onFault(error: unknown): void {
    if (this.stream) this.stream.request.abort(error);
    else if (!this.awaitsRequest) this.destroy();
    else if (!(error instanceof ProtocolError)) this.refuse(error);
    else
      this.refuse(
        new ExchangeError(error instanceof HeadTooLargeError ? 'head-too-large' : 'bad-request', error.message),
      );
  }

  next(body: BodyReader): void {
    this.stream = undefined;
    this.unwanted = body.done ? undefined : body;
    this.state = 'idle';
    this.timer.set(this.owner.settings['keep-alive-timeout']);
    if (this.owner.stopping) this.close();
    else this.readRequests();
  }

  stop(): void {
    if (this.stream) this.stream.stop();
    else if (this.idle) this.destroy();
  }

  close(): void {
    if (this.state === 'closed') return;
    this.stream = undefined;
    this.state = 'closing';
    this.timer.set(idleTimeoutSeconds(this.owner.settings));
    linger(this.channel, this.timer, () => this.destroy());
  }

  reset(): void {
    if (this.state !== 'closed') this.channel.reset();
    this.destroy();
  }

  destroy(): void {
    if (this.state === 'closed') return;
    const { channel, stream } = this;
    this.detach();
    if (stream?.endsByClosing || channel.output.congested) channel.reset();
    stream?.request.cancel();
    channel.destroy();
    this.owner.onClosed(channel.failure ?? 'closed by the proxy');
  }

  private get awaitsRequest(): boolean {
    return this.idle || this.state === 'reading-head' || this.state === 'reading-hello';
  }

  /** Any request may use up a regex's time budget, so other clients get their turn between pipelined ones. */
  private readRequests(): void {
    if (this.reading) return;
    this.reading = true;
    let answered = false;
    try {
      answered = this.awaitsRequest && this.readRequest() && this.awaitsRequest;
    } catch (error) {
      this.onFault(error);
    }
    this.reading = answered && (this.channel.input.length > 0 || this.channel.ended);
    if (this.reading) setImmediate(() => this.resumeReading());
    if (this.awaitsRequest) this.channel.hold(false);
  }

  private resumeReading(): void {
    this.reading = false;
    this.readRequests();
  }

  private readRequest(): boolean {
    if (this.isInterceptedTls) return this.readHello();
    if (this.unwanted && !this.skipUnwanted(this.unwanted)) return false;
    const head = this.heads.read(this.channel.input);
    if (head === undefined) this.awaitRestOfHead();
    else this.serve(new Http1ClientStream(this, head, requestFraming(head))).start();
    return head !== undefined;
  }

  private get isInterceptedTls(): boolean {
    if (this.state !== 'new') return this.state === 'reading-hello';
    const accepted = this.owner.settings['accept-intercepted-requests'] && !this.tunnelled;
    return accepted && this.channel.input.peek()[0] === TLS_HANDSHAKE_RECORD;
  }

  /** TLS that a firewall has diverted here counts as a CONNECT to the server that it names. The hello stays unread. */
  private readHello(): boolean {
    const hello =
      readClientHello(this.channel.input.peek()) ?? (this.channel.ended ? { fault: 'was cut short' } : undefined);
    if (hello === undefined) {
      if (this.state === 'new') this.timer.set(headTimeoutSeconds(this.owner.settings));
      this.state = 'reading-hello';
    } else if ('fault' in hello) {
      throttledAlert(
        this.owner.log,
        'hello',
        `Closing an intercepted connection from ${this.owner.peer.host}: its TLS hello ${hello.fault}`,
      );
      this.close();
    } else {
      const head: RequestHead = { method: 'CONNECT', target: `${hello.name}:443`, version: 'HTTP/1.1', headers: [] };
      this.serve(new Http1ClientStream(this, head, NO_BODY, true)).start();
    }
    return false;
  }

  private serve(stream: Http1ClientStream): Http1ClientStream {
    this.state = 'serving';
    this.stream = stream;
    this.timer.clear();
    return stream;
  }

  private skipUnwanted(body: BodyReader): boolean {
    while (body.read(this.channel.input)) this.timer.renew();
    if (body.done) this.unwanted = undefined;
    else if (this.channel.ended) this.close();
    return body.done;
  }

  private awaitRestOfHead(): void {
    const begun = this.heads.hasBegun(this.channel.input);
    if (this.channel.ended) {
      if (begun) throw new ProtocolError('it ends in the middle of its head');
      this.close();
    } else if (begun && this.state !== 'reading-head') {
      this.state = 'reading-head';
      this.timer.set(headTimeoutSeconds(this.owner.settings));
    }
  }

  /** While a request is served the timer runs only if the client does not read. */
  private onTimeout(): void {
    if (this.state === 'idle' || this.state === 'reading-hello' || (this.state === 'new' && this.tunnelled))
      this.close();
    else if (this.awaitsRequest) this.refuse(new ExchangeError('client-timeout'));
    else this.destroy();
  }
}

import { ExchangeError } from '../../message/exchange-error.ts';
import { type Framing, isEmpty, NO_BODY, UNTIL_CLOSE } from '../../message/framing.ts';
import { findHeader, type RequestHead, type ResponseHead } from '../../message/head.ts';
import { unambiguousLines } from '../../message/header-lines.ts';
import { canonicalMethod, formatRequestLine } from '../../message/start-line.ts';
import type { Ending, RequestSink, ResponseSink } from '../../message/streams.ts';
import type { Channel, ChannelListener } from '../net/channel.ts';
import { BodyReader } from './body-reader.ts';
import { isFramingInDoubt, isPersistent, responseFraming, withFraming } from './framing.ts';
import { createResponseReader } from './head-reader.ts';
import { writeBodyEnd, writeBodyPiece, writeHead } from './message-writer.ts';
import { ProtocolError } from './protocol-error.ts';

/** Takes the connection back from a stream. Exactly one of these is called. */
export interface ConnectionLease {
  /** Both messages have ended cleanly, and it can carry another request. */
  keep(response: ResponseHead): void;
  /** Closes it once all that was sent has been written. */
  linger(): void;
  destroy(): void;
  /** The server has left without a byte of an answer. */
  unanswered(cause: string): void;
}

/** One request on an HTTP/1 connection to a server: it writes the request and reads the response. */
export class Http1ServerStream implements RequestSink, ChannelListener {
  private readonly heads = createResponseReader();
  private request: RequestHead | undefined;
  private framing = NO_BODY;
  private received: ResponseHead | undefined;
  private body: BodyReader | undefined;
  private sent = false;
  private heardInterim = false;
  private answered = false;
  private isTunnel = false;
  private over = false;

  constructor(
    private readonly channel: Channel,
    private readonly response: ResponseSink,
    private readonly lease: ConnectionLease,
  ) {
    channel.listener = this;
  }

  /** Makes this a tunnel, of which the response hears with `head`. */
  openTunnel(head: ResponseHead): void {
    this.isTunnel = true;
    this.sent = false;
    this.framing = UNTIL_CLOSE;
    this.body = new BodyReader(UNTIL_CLOSE);
    this.response.upgrade(head);
    if (!this.over) this.response.resume();
    this.onInput();
  }

  head(head: RequestHead, framing: Framing): void {
    const { channel } = this;
    this.request = head;
    this.framing = framing;
    if (!isEmpty(framing)) channel.keepReadingAfterWriteFailure();
    writeHead(channel.output, formatRequestLine(head), withFraming(head.headers, framing));
    channel.output.flush();
  }

  data(chunk: Buffer, owned = false): boolean {
    const { output } = this.channel;
    writeBodyPiece(output, this.framing, chunk, owned);
    output.flush();
    return !output.congested;
  }

  end({ trailers }: Ending): void {
    const { output } = this.channel;
    this.sent = true;
    writeBodyEnd(output, this.framing, unambiguousLines(trailers));
    if (this.isTunnel) output.end();
    else output.flush();
    if (this.answered && this.close()) this.lease.linger();
  }

  abort(): void {
    this.cancel();
  }

  resume(): void {
    if (!this.over) this.channel.hold(false);
  }

  /** In a tunnel an orderly end is passed on as one, and a broken connection as a reset. */
  cancel(): void {
    if (!this.close()) return;
    if (this.isTunnel && this.sent) {
      this.lease.linger();
      return;
    }
    if (this.isTunnel) this.channel.reset();
    else this.channel.output.clear();
    this.lease.destroy();
  }

  onInput(): void {
    if (this.over) return;
    if (this.answered) this.watchUpload();
    else if (this.body) this.readBody(this.body, undefined);
    else this.readHeads();
  }

  /** Once all is sent there is nothing to resume, but the progress of a large body keeps the request from timing out. */
  onProgress(): void {
    if (this.sent || !this.channel.output.congested) this.response.resume();
  }

  onFault(error: unknown): void {
    if (this.close()) this.lease.destroy();
    this.response.abort(error instanceof ProtocolError ? new ExchangeError('bad-response', error.message) : error);
  }

  /** Says whether it was still open. */
  private close(): boolean {
    const wasOpen = !this.over;
    this.over = true;
    return wasOpen;
  }

  private readHeads(): void {
    const { channel, heads } = this;
    let head = heads.read(channel.input);
    for (; head && head.status < 200 && head.status !== 101; head = heads.read(channel.input)) {
      this.heardInterim = true;
      this.response.interim(head);
      if (this.over) return;
    }
    if (head) this.beginResponse(head);
    else if (channel.exhausted) this.reportSilence();
  }

  private reportSilence(): void {
    const { channel } = this;
    const cause = channel.ended ? '' : (channel.failure ?? '');
    if (this.heads.hasBegun(channel.input)) throw new ProtocolError('its head was cut short');
    if (this.heardInterim) throw new ExchangeError('no-server-data', cause);
    this.close();
    this.lease.unanswered(cause);
  }

  private beginResponse(head: ResponseHead): void {
    const method = canonicalMethod(this.request?.method ?? '');
    if (head.status === 101 && !(this.sent && findHeader(this.request?.headers ?? [], 'upgrade'))) {
      throw new ProtocolError('it switches protocols unasked');
    }
    if (head.status === 101 || (method === 'CONNECT' && head.status < 300)) {
      this.openTunnel(head);
      return;
    }
    this.received = head;
    this.body = new BodyReader(responseFraming(head, method));
    this.readBody(this.body, head);
  }

  /** All that has arrived is parsed before any of it is passed on, so that an early fault still gets an error page. */
  private readBody(body: BodyReader, head: ResponseHead | undefined): void {
    const { channel, response } = this;
    const pieces = body.readAll(channel);
    // A server that refuses an upload and closes on it can end only with a reset.
    const refusal = !this.sent && (this.received?.status ?? 0) >= 400;
    if (refusal && channel.exhausted) body.inputEnded();
    const incomplete = !body.done && channel.exhausted;
    if (head && !incomplete) response.head(head, body.framing);
    let wantsMore = true;
    if (!(head && incomplete)) for (const piece of pieces) wantsMore = !this.over && response.data(piece);
    if (this.over) return;
    if (incomplete) throw new ProtocolError(`it was cut short${channel.ended ? '' : `: ${channel.failure}`}`);
    if (body.done) this.endResponse(body, refusal);
    else channel.hold(!wantsMore);
  }

  private endResponse(body: BodyReader, refusal: boolean): void {
    const { channel, received, response } = this;
    const unconfirmed = body.framing.kind === 'until-close' && channel.truncated && !refusal;
    this.answered = true;
    // The connection is free for the next request before filters run on this one.
    if (this.sent && this.close()) {
      if (received && this.isReusable(received)) this.lease.keep(received);
      else if (channel.output.congested || this.isTunnel) this.lease.linger();
      else this.lease.destroy();
    }
    response.end(unconfirmed ? { trailers: [], unconfirmed } : body.ending);
    // RFC 9112, section 9.5: an error that announces a close ends the upload.
    if (refusal && received && !isPersistent(received)) this.stopUpload();
    else this.watchUpload();
  }

  /** A server may answer first and read on. */
  private watchUpload(): void {
    if (this.over) return;
    const { channel } = this;
    channel.input.take(channel.input.length);
    channel.hold(false);
    if (channel.failure !== undefined || channel.writeFailed) this.stopUpload();
  }

  private stopUpload(): void {
    if (!this.close()) return;
    this.lease.destroy();
    this.response.cancel();
  }

  /** Only if both messages have ended cleanly, with no byte to spare. */
  private isReusable(received: ResponseHead): boolean {
    const { channel, request } = this;
    const clean = channel.input.length === 0 && !channel.exhausted && !channel.output.congested;
    return clean && !isFramingInDoubt(received) && isPersistent(received) && !!request && isPersistent(request);
  }
}

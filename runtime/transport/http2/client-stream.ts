import type { IncomingHttpHeaders, OutgoingHttpHeaders, ServerHttp2Stream } from 'node:http2';
import { causeOf } from '../../base/error-cause.ts';
import type { Timer } from '../../base/timers.ts';
import { ExchangeError } from '../../message/exchange-error.ts';
import { type Framing, isBodiless, NO_BODY, ofLength } from '../../message/framing.ts';
import type { ResponseHead } from '../../message/head.ts';
import { canonicalMethod, parseRequestLine } from '../../message/start-line.ts';
import {
  type ClientStream,
  type Ending,
  type IncomingRequest,
  NO_HOP_BY_HOP,
  PLAIN_ENDING,
} from '../../message/streams.ts';
import { type CodecOwner, idleTimeoutSeconds } from '../context.ts';
import { type BodyListener, Http2BodyReader } from './body-reader.ts';
import { Http2BodyWriter } from './body-writer.ts';
import { fieldsOf, fitsHttp2, framingOf, linesOf } from './headers.ts';
import { CODE, onStreamClose, resetCodeFor } from './node-http2.ts';

/** After this much of an upload that nobody wants, the client is asked to stop. */
const MAX_SKIPPED_BYTES = 1024 * 1024;
/** Node sends no other. RFC 9110, section 15 has a client take them for a server's error. */
const HIGHEST_STATUS = 599;
const WITH_BODY = /^(?:POST|PUT|PATCH)$/;

/** One request on a client's HTTP/2 connection. */
export class Http2ClientStream implements ClientStream, BodyListener {
  readonly protocol = 'HTTP/2';
  readonly hopByHop = NO_HOP_BY_HOP;
  private readonly request: IncomingRequest;
  private readonly writer = new Http2BodyWriter(() => this.onProgress());
  /** Absent for a request that ends with its head. */
  private readonly reader: Http2BodyReader | undefined;
  private method = '';
  private upload: 'wanted' | 'ended' | 'unwanted' = 'wanted';
  private skipped = 0;
  /** The response's head, until it is sent. */
  private fields: OutgoingHttpHeaders | undefined;
  private bodiless = false;
  private responded = false;
  private ended = false;
  private settled = false;
  /** Runs while the client does not read. */
  private timer: Timer | undefined;

  /** `onSettled` is called once, and is told whether the client cancelled the request. */
  constructor(
    private readonly stream: ServerHttp2Stream,
    private readonly owner: CodecOwner,
    private readonly onSettled: (cancelled: boolean) => void,
  ) {
    this.request = owner.accept(this);
    this.reader = stream.endAfterHeaders ? undefined : new Http2BodyReader(stream, this);
    onStreamClose(stream, () => this.settle(!this.ended));
  }

  /** Rules see the request as an HTTP/1.1 client would have sent it. */
  start(pseudo: IncomingHttpHeaders, raw: readonly string[]): void {
    const authority = pseudo[':authority'] ?? pseudo.host;
    const start = parseRequestLine(`${pseudo[':method']} ${pseudo[':path'] ?? authority} HTTP/1.1`);
    if (start === undefined) {
      this.request.abort(new ExchangeError('bad-request', 'its method is unknown, or its path is malformed'));
      return;
    }
    const headers = [...new Set(authority === undefined ? linesOf(raw) : [`Host: ${authority}`, ...linesOf(raw)])];
    const framing = framingOf(headers, this.reader !== undefined);
    this.method = canonicalMethod(start.method);
    // HTTP/1 servers refuse a POST without a length.
    const needsLength = framing.kind === 'none' && WITH_BODY.test(this.method);
    this.request.head(
      { method: start.method, target: start.target, version: start.version, headers, caseless: true },
      needsLength ? ofLength(0) : framing,
    );
  }

  onData(chunk: Buffer): boolean {
    if (this.upload === 'wanted') return this.request.data(chunk);
    this.skipped += chunk.length;
    if (this.skipped > MAX_SKIPPED_BYTES && this.stream.state.localClose) this.stream.close();
    return true;
  }

  onEnd(ending: Ending): void {
    if (this.upload !== 'wanted') return;
    this.upload = 'ended';
    this.request.end(ending);
    this.settleIfDone();
  }

  onFault(error: unknown): void {
    this.request.abort(error);
  }

  resume(): void {
    if (this.reader) this.reader.resume();
    else this.onEnd(PLAIN_ENDING);
  }

  cancel(): void {
    if (this.upload !== 'wanted') return;
    this.upload = 'unwanted';
    this.reader?.resume();
    this.settleIfDone();
  }

  interim({ status, headers }: ResponseHead): void {
    if (this.isOpen && fitsHttp2(headers))
      this.stream.additionalHeaders(fieldsOf({ ':status': status }, headers, NO_BODY));
  }

  /** A request in HTTP/2 cannot ask for one. */
  upgrade(): void {
    this.abort(undefined);
  }

  /** The head waits for the end of this turn of the event loop, so that a short response goes out in one write. */
  head({ status, headers }: ResponseHead, framing: Framing): void {
    if (!fitsHttp2(headers)) {
      this.refuseResponse('its head is too large');
      return;
    }
    const keepsLength = isBodiless(status, this.method);
    const sent = status > HIGHEST_STATUS || status < 200 ? 500 : status;
    // gRPC sends a status alone as a head that ends its stream. Node sends no body with a 205.
    this.bodiless = keepsLength || status === 205 || framing.kind === 'none';
    this.fields = fieldsOf(
      { ':status': sent },
      headers,
      keepsLength && status !== 204 ? undefined : this.bodiless ? NO_BODY : framing,
    );
    setImmediate(() => this.respond(true));
  }

  data(chunk: Buffer | string, owned?: boolean): boolean {
    if (this.bodiless) return true;
    const isText = typeof chunk === 'string';
    const wantsMore = this.writer.write(isText ? Buffer.from(chunk, 'latin1') : chunk, owned || isText);
    if (!wantsMore) this.watchClient();
    return wantsMore;
  }

  end({ trailers, unconfirmed }: Ending): void {
    if (unconfirmed) {
      this.abort(undefined);
      return;
    }
    this.ended = true;
    this.writer.end(trailers);
    this.respond(trailers.length > 0);
    if (this.writer.congested) this.watchClient();
    this.settleIfDone();
  }

  abort(error: unknown): void {
    this.ended = true;
    this.upload = 'unwanted';
    this.respond(true);
    if (!this.responded) this.writer.attach(this.stream, false);
    this.writer.reset(resetCodeFor(error));
    this.settleIfDone();
  }

  private get isOpen(): boolean {
    return !this.stream.closed && !this.stream.destroyed;
  }

  private respond(mayHaveTrailers: boolean): void {
    const { fields, stream, bodiless } = this;
    this.fields = undefined;
    if (fields === undefined || !this.isOpen) return;
    const waitForTrailers = mayHaveTrailers && !bodiless;
    const options = { endStream: bodiless, waitForTrailers, sendDate: false };
    try {
      stream.respond(fields, options);
      this.responded = true;
      this.writer.attach(stream, waitForTrailers);
    } catch (error) {
      this.refuseResponse(causeOf(error));
    }
  }

  private refuseResponse(cause: string): void {
    this.owner.log.error?.(`A response cannot be sent in HTTP/2: ${cause}`);
    this.stream.close(CODE.internalError);
  }

  private watchClient(): void {
    if (this.settled) return;
    this.timer ??= this.owner.timers.add(() => {
      this.stream.destroy(new Error('the client does not read'));
      this.settle(false);
    });
    this.timer.set(idleTimeoutSeconds(this.owner.settings));
  }

  private onProgress(): void {
    if (this.settled) return;
    if (this.writer.congested || this.ended) this.timer?.renew();
    else this.timer?.clear();
    if (!this.writer.congested) this.request.resume();
    this.settleIfDone();
  }

  private settleIfDone(): void {
    if (!this.ended || this.upload === 'wanted') return;
    if (this.writer.flushed) this.settle(false);
    else if (this.timer === undefined) this.watchClient();
  }

  private settle(cancelled: boolean): void {
    if (this.settled) return;
    this.settled = true;
    if (this.timer) this.owner.timers.remove(this.timer);
    this.request.cancel();
    this.onSettled(cancelled);
  }
}

import type { ClientHttp2Stream, IncomingHttpHeaders, IncomingHttpStatusHeader } from 'node:http2';
import { ExchangeError } from '../../message/exchange-error.ts';
import { type Framing, isBodiless, isEmpty, NO_BODY } from '../../message/framing.ts';
import { findHeader, type RequestHead, type ResponseHead } from '../../message/head.ts';
import { canonicalMethod } from '../../message/start-line.ts';
import type { Ending, RequestSink, ResponseSink } from '../../message/streams.ts';
import { type BodyListener, Http2BodyReader } from './body-reader.ts';
import { Http2BodyWriter } from './body-writer.ts';
import { fieldsOf, framingOf, linesOf } from './headers.ts';
import { CODE, END_STREAM, onStreamClose, StreamResetError } from './node-http2.ts';

/** Why a server gave no answer: it never began on the request, it wants HTTP/1.1, it cannot be understood, or it left. */
export type Silence = 'refused' | 'http1-required' | 'malformed' | 'closed';

/** The connection that carries a stream. */
export interface StreamCarrier {
  open(fields: ReturnType<typeof fieldsOf>, hasBody: boolean): ClientHttp2Stream;
  /** Called once for each stream, when it is over. `silentSeconds` is how long it waited in vain for a response. */
  release(silentSeconds: number): void;
  /** The connection has failed or ended, rather than this stream alone. */
  readonly lost: boolean;
  /** After a GOAWAY with an error, the last stream that the server may have begun on. Otherwise -1. */
  readonly lastFailedStream: number;
  readonly idleTimeoutSeconds: number;
}

type Fields = IncomingHttpHeaders & IncomingHttpStatusHeader;

const SILENCES: Readonly<Record<number, Silence>> = {
  [CODE.refusedStream]: 'refused',
  [CODE.http11Required]: 'http1-required',
  [CODE.protocolError]: 'malformed',
};
/** Node gives a GOAWAY's code to every stream, also to those that the server may have acted on. */
const SILENCES_ONCE_BEGUN: Readonly<Record<number, Silence>> = {
  [CODE.http11Required]: 'malformed',
  [CODE.protocolError]: 'malformed',
};

/** HTTP/2 has no reason phrases, so rules see the usual ones. */
let reasons: Readonly<Record<number, string | undefined>> | undefined;

/** One request on an HTTP/2 connection to a server. */
export class Http2ServerStream implements RequestSink, BodyListener {
  private readonly writer = new Http2BodyWriter(() => this.onProgress());
  private stream!: ClientHttp2Stream;
  private reader!: Http2BodyReader;
  private method = '';
  private heard: 'nothing' | 'interim' | 'head' | 'all' = 'nothing';
  private over = false;
  /** Absent once the stream has been released. */
  private openedAt: number | undefined;

  /** `authority` stands in for a missing Host header. */
  constructor(
    private readonly carrier: StreamCarrier,
    private readonly authority: string,
    private readonly response: ResponseSink,
    private readonly onSilence: (why: Silence) => void,
  ) {}

  head({ method, target, headers }: RequestHead, framing: Framing): void {
    const pseudo = {
      ':method': method,
      ':authority': findHeader(headers, 'host') || this.authority,
      ':scheme': 'https',
      ':path': target,
    };
    const stream = this.carrier.open(fieldsOf(pseudo, headers, framing), !isEmpty(framing));
    this.method = canonicalMethod(method);
    this.stream = stream;
    this.openedAt = performance.now();
    this.reader = new Http2BodyReader(stream, this);
    if (!isEmpty(framing)) this.writer.attach(stream, true);
    stream.on('headers', (fields: Fields, _: number, raw?: string[]) => this.onHead(fields, raw, undefined));
    stream.on('response', (fields: Fields, flags: number, raw?: string[]) =>
      this.onHead(fields, raw, (flags & END_STREAM) === 0),
    );
    onStreamClose(stream, () => this.onClose());
  }

  data(chunk: Buffer, owned?: boolean): boolean {
    return this.writer.write(chunk, owned);
  }

  end({ trailers }: Ending): void {
    this.writer.end(trailers);
  }

  abort(): void {
    this.cancel();
  }

  resume(): void {
    if (this.heard === 'head') this.reader.resume();
  }

  /** An upload that has ended is still sent in full, after a response that came first, while the server reads on. */
  cancel(): void {
    if (this.over) return;
    this.over = true;
    if (this.heard !== 'all' || !this.writer.ended) this.reset();
    else if (!this.writer.flushed) this.stream.setTimeout(this.carrier.idleTimeoutSeconds * 1000, () => this.reset());
  }

  private reset(): void {
    this.stream.close(CODE.cancel);
    // Node destroys a stream only once it has been read to its end.
    this.stream.resume();
    // It closes only when the reset has been sent, which is never if the server has stopped reading.
    this.release();
  }

  private release(): void {
    const { openedAt, heard } = this;
    if (openedAt === undefined) return;
    this.openedAt = undefined;
    this.carrier.release(heard === 'head' || heard === 'all' ? 0 : (performance.now() - openedAt) / 1000);
  }

  onData(chunk: Buffer): boolean {
    return this.over || this.response.data(chunk, true);
  }

  onEnd(ending: Ending): void {
    this.heard = 'all';
    if (!this.over) this.response.end(ending);
  }

  onFault(error: unknown): void {
    this.cancel();
    this.response.abort(error);
  }

  private onProgress(): void {
    if (!this.over && (this.writer.ended || !this.writer.congested)) this.response.resume();
  }

  /** An interim response has no `hasBody`. */
  private onHead(fields: Fields, raw: readonly string[] | undefined, hasBody: boolean | undefined): void {
    if (this.over) return;
    const status = fields[':status'] ?? 0;
    reasons ??= process.getBuiltinModule('node:http').STATUS_CODES;
    const reason = reasons[status] ?? '';
    const head: ResponseHead = { version: 'HTTP/1.1', status, reason, headers: linesOf(raw ?? []), caseless: true };
    this.heard = hasBody === undefined ? 'interim' : 'head';
    try {
      if (hasBody === undefined) this.response.interim(head);
      else this.response.head(head, isBodiless(status, this.method) ? NO_BODY : framingOf(head.headers, hasBody));
      this.resume();
    } catch (error) {
      this.onFault(error);
    }
  }

  private onClose(): void {
    this.reader.finish();
    this.release();
    if (this.over) return;
    const { heard, response } = this;
    const code = this.stream.rstCode;
    this.over = true;
    if (heard === 'all') {
      if (!this.writer.ended) response.cancel();
      return;
    }
    const silences = (this.stream.id ?? 0) <= this.carrier.lastFailedStream ? SILENCES_ONCE_BEGUN : SILENCES;
    const silence = silences[code] ?? (this.carrier.lost ? 'closed' : undefined);
    if (heard === 'nothing' && silence) this.onSilence(silence);
    else
      response.abort(
        this.carrier.lost ? new ExchangeError('bad-response', 'it was cut short') : new StreamResetError(code),
      );
  }
}

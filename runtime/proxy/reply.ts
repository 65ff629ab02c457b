import { isHeader, type ResponseHead } from '../message/head.ts';
import { unambiguousLines } from '../message/header-lines.ts';
import { formatStatusLine } from '../message/start-line.ts';
import { type Framing, isBodiless, isPersistent, NO_BODY, ofLength, withFraming } from '../transport/http1/framing.ts';
import { writeBodyEnd, writeBodyPiece, writeHead } from '../transport/http1/message-writer.ts';
import type { ByteSink, Outbox } from '../transport/net/outbox.ts';

const CONNECTION_HEADERS = ['connection', 'proxy-connection', 'keep-alive'];

/**
 * Writes one response to a client. Its framing follows from the request as the client sent it and from the head as it
 * is written, whatever filters have made of either.
 */
export class Reply {
  /** 0 until the final head is written. */
  status = 0;
  bodyBytes = 0;
  /** The connection can carry another request after this response. */
  persistent = false;
  private readonly output: Outbox;
  private readonly method: string;
  private readonly clientVersion: string;
  private framing = NO_BODY;

  constructor(output: Outbox, method: string, clientVersion: string) {
    this.output = output;
    this.method = method;
    this.clientVersion = clientVersion;
  }

  get begun(): boolean {
    return this.status !== 0;
  }

  /** Closing the connection now would pass for the end of the body. */
  get endsByClosing(): boolean {
    return this.framing.kind === 'until-close';
  }

  /** A 1xx response, which an HTTP/1.0 client would take for the final one. */
  interim(head: ResponseHead): void {
    if (this.clientVersion === 'HTTP/1.1') writeHead(this.output, formatStatusLine(head), head.headers);
  }

  /** The last head before the connection carries another protocol. */
  beginTunnel(head: ResponseHead): void {
    this.status = head.status;
    writeHead(this.output, formatStatusLine(head), withFraming(head.headers, NO_BODY));
  }

  /** `source` is how the body that will be written was delimited. */
  begin(head: ResponseHead, source: Framing, keepAlive: boolean): void {
    const bodiless = isBodiless(head.status, this.method);
    this.status = head.status;
    this.framing = bodiless ? NO_BODY : this.framingFor(source, head);
    let headers = bodiless ? unambiguousLines(head.headers) : withFraming(head.headers, this.framing);
    if (isPersistent(head)) {
      this.persistent = keepAlive && !this.endsByClosing && head.status >= 200;
      if (!this.persistent) headers = announcingClose(headers);
    }
    writeHead(this.output, formatStatusLine(head), headers);
  }

  write(piece: Buffer): void {
    this.bodyBytes += piece.length;
    writeBodyPiece(this.output, this.framing, piece);
  }

  /** Like `write`, for bytes that nobody will change: they are not copied. */
  writeLasting(piece: Buffer): void {
    const { output } = this;
    const sink: ByteSink = {
      sendText: (text) => output.sendText(text),
      sendBytes: (bytes) => output.sendLasting(bytes),
    };
    this.bodyBytes += piece.length;
    writeBodyPiece(sink, this.framing, piece);
  }

  end(trailers: readonly string[]): void {
    writeBodyEnd(this.output, this.framing, trailers);
  }

  /** A response whose body is all there, and will not be changed. */
  whole(head: ResponseHead, body: Buffer | string, keepAlive: boolean): void {
    this.begin(head, ofLength(body.length), keepAlive);
    if (this.framing.kind === 'none') return;
    this.bodyBytes = body.length;
    if (typeof body === 'string') this.output.sendText(body);
    else this.output.sendLasting(body);
  }

  private framingFor(source: Framing, head: ResponseHead): Framing {
    if (source.kind === 'none') return ofLength(0);
    if (source.kind !== 'chunked' || (this.clientVersion === 'HTTP/1.1' && head.version === 'HTTP/1.1')) return source;
    return { kind: 'until-close', codings: source.codings };
  }
}

function announcingClose(headers: readonly string[]): string[] {
  const others = headers.filter((line) => !CONNECTION_HEADERS.some((name) => isHeader(line, name)));
  return [...others, 'Connection: close'];
}

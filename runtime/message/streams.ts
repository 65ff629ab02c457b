// One request and its response, in any protocol. The pipeline is a `RequestSink` to the client's codec, and a
// `ResponseSink` to the server's. Neither side sees the other's socket.
import type { Framing } from './framing.ts';
import type { RequestHead, ResponseHead } from './head.ts';
import type { Route } from './route.ts';
import type { Target } from './target.ts';

/** How a body has ended. */
export interface Ending {
  readonly trailers: readonly string[];
  /** As in a head. */
  readonly caseless?: boolean;
  /** The body had no length, and its TLS connection ended without close_notify. It may have been truncated. */
  readonly unconfirmed?: boolean;
}

export const PLAIN_ENDING: Ending = { trailers: [] };

/** Takes one message: its head, any number of chunks, and then either `end` or `abort`. */
export interface Sink<Head> {
  head(head: Head, framing: Framing): void;
  /**
   * Returns false to ask for a pause, until the sender's `resume` is called. A sink that keeps a chunk must copy it,
   * unless `owned` says that the sender will never change it.
   */
  data(chunk: Buffer, owned?: boolean): boolean;
  end(ending: Ending): void;
  /** The message has failed. Its receiver must not be able to take it for complete. */
  abort(error: unknown): void;
}

/** Controls the message that flows the other way. */
export interface Source {
  /** Asks for more. A request's body does not flow before the first call. */
  resume(): void;
  /** No more of it is wanted. */
  cancel(): void;
}

/** Takes a request, and is the source of its response. */
export interface RequestSink extends Sink<RequestHead>, Source {}

/** Takes a response, and is the source of its request's body. */
export interface ResponseSink extends Sink<ResponseHead>, Source {
  /** A 1xx response other than 101. */
  interim(head: ResponseHead): void;
  /**
   * The last head before a tunnel, after a CONNECT or with a 101. Both directions then begin anew, and carry raw bytes
   * until each has its own `end`.
   */
  upgrade(head: ResponseHead): void;
}

/** A request as the client's codec sees it. */
export interface IncomingRequest extends RequestSink {
  /** The client has probably left, or the proxy is stopping: lower the idle timeout to this. */
  shortenTimeout(seconds: number): void;
}

/**
 * The client's end of a request. After the response's `end` it calls `resume` once any backlog has been written, or
 * `cancel` if the client is lost first.
 */
export interface ClientStream extends ResponseSink {
  readonly protocol: 'HTTP/1' | 'HTTP/2';
  readonly hopByHop: HopByHop;
  /** Also takes a byte string, which saves converting the proxy's own pages to a Buffer. */
  data(chunk: Buffer | string, owned?: boolean): boolean;
}

/**
 * A codec's rules for the headers that concern only one connection. Privoxy's filters see their result, so the pipeline
 * applies them in the middle of its own edits.
 */
export interface HopByHop {
  /** Returns the replacement for a Connection, Proxy-Connection or Keep-Alive line, or undefined to remove it. */
  editRequestLine(line: string): string | undefined;
  editResponseLine(line: string): string | undefined;
  /** These add the lines that an edited head lacks. */
  completeRequest(headers: string[]): void;
  completeResponse(head: ResponseHead, headers: string[]): void;
  completeLocalResponse(headers: string[], failed: boolean): void;
}

/** For a protocol that has no such headers. */
export const NO_HOP_BY_HOP: HopByHop = {
  editRequestLine: (line) => line,
  editResponseLine: (line) => line,
  completeRequest: () => undefined,
  completeResponse: () => undefined,
  completeLocalResponse: () => undefined,
};

export interface KeyedRoute extends Route {
  /** The same for equal routes, also across rulesets. */
  readonly key: string;
}

/** Where a request is sent. Connections are pooled by all of it. */
export interface Origin {
  readonly route: KeyedRoute;
  readonly target: Target;
  /** Whether to verify the server's certificate, if the proxy speaks TLS to it. */
  readonly verify: boolean;
}

/** Called by a codec for each request that a client begins. `abort` without `head` reports an unreadable request. */
export type Accept = (client: ClientStream) => IncomingRequest;

/** Begins a request to a server. `response.resume` is first called when there is a connection. */
export type Connect = (origin: Origin, response: ResponseSink) => RequestSink;

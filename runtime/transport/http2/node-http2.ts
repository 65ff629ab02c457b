import type { Http2Stream } from 'node:http2';
import { ExchangeError, RefusedError } from '../../message/exchange-error.ts';
import type { ConnectionSettings } from '../context.ts';
import { MAX_HEADER_LINES } from '../http1/limits.ts';

/** Node's HTTP/2 module, which costs memory and so is loaded on first use. */
export const nodeHttp2 = () => process.getBuiltinModule('node:http2');

/** The error codes of RFC 9113, section 7. */
export const CODE = {
  noError: 0,
  protocolError: 1,
  internalError: 2,
  refusedStream: 7,
  cancel: 8,
  enhanceYourCalm: 11,
  http11Required: 13,
} as const;
export const END_STREAM = 1;

/** Streams that one client's connection may have open. */
export const MAX_STREAMS = 256;
/** By how many a client's cancelled streams may outnumber its completed ones. Each has cost a decision, and maybe a dial. */
export const MAX_RESETS = 512;
/** nghttp2, which many peers use too, ends the whole connection for a larger field, or for a list not much larger. */
export const MAX_FIELD_BYTES = 64 * 1024;
export const MAX_HEADER_LIST_BYTES = 128 * 1024;
/** What a stream's sender may have on its way to us, and so the most that a stalled stream holds. */
const STREAM_WINDOW_BYTES = 256 * 1024;
/** Node reopens this as soon as data arrives, so no stream can use it up for the others. */
export const CONNECTION_WINDOW_BYTES = 16 * 1024 * 1024;
/** Browsers open one connection for a whole page, so it stays open this long even where keep-alive is off. */
const MIN_IDLE_SECONDS = 5;

export const SESSION_OPTIONS = {
  maxHeaderListPairs: MAX_HEADER_LINES,
  maxSendHeaderBlockLength: 2 * MAX_HEADER_LIST_BYTES,
  // In megabytes. It covers a step of output for each stream.
  maxSessionMemory: 64,
};
export const SETTINGS = { maxHeaderListSize: MAX_HEADER_LIST_BYTES, initialWindowSize: STREAM_WINDOW_BYTES };

export function idleSessionSeconds(settings: ConnectionSettings): number {
  return Math.max(MIN_IDLE_SECONDS, settings['keep-alive-timeout']);
}

const ignore = (): void => undefined;

/**
 * Errors show in the stream's `rstCode`. The listeners are then dropped, because a closed stream often survives until a
 * full garbage collection, and would keep its whole request alive through them.
 */
export function onStreamClose(stream: Http2Stream, listener: () => void): void {
  stream.on('error', ignore).on('close', () => {
    listener();
    stream.removeAllListeners();
  });
}

/** A server has reset a stream. */
export class StreamResetError extends ExchangeError {
  constructor(readonly code: number) {
    super('bad-response', `the server reset its stream, with the code ${code}`);
  }
}

/** After these a client takes the response for complete, or sends the request again. */
const MISLEADING_CODES: readonly number[] = [CODE.noError, CODE.refusedStream, CODE.http11Required];

/** With what a client's stream is reset. It is the server's own code where there is one. */
export function resetCodeFor(error: unknown): number {
  if (error instanceof RefusedError) return CODE.refusedStream;
  return error instanceof StreamResetError && !MISLEADING_CODES.includes(error.code) ? error.code : CODE.internalError;
}

import { ExchangeError } from '../../message/exchange-error.ts';
import type { ConnectionSettings } from '../context.ts';
import { MAX_HEAD_BYTES, MAX_HEADER_LINES } from '../http1/limits.ts';

/** Node's HTTP/2 module, which costs memory and so is loaded on first use. */
export const nodeHttp2 = () => process.getBuiltinModule('node:http2');

/** The error codes of RFC 9113, section 7. */
export const CODE = {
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
/** What a stream's sender may have on its way to us, and so the most that a stalled stream holds. */
const STREAM_WINDOW_BYTES = 256 * 1024;
/** Node reopens this as soon as data arrives, so no stream can use it up for the others. */
export const CONNECTION_WINDOW_BYTES = 16 * 1024 * 1024;
/** Browsers open one connection for a whole page, so it stays open this long even where keep-alive is off. */
const MIN_IDLE_SECONDS = 5;

export const SESSION_OPTIONS = {
  maxHeaderListPairs: MAX_HEADER_LINES,
  maxSendHeaderBlockLength: 2 * MAX_HEAD_BYTES,
  // In megabytes. It covers a step of output for each stream.
  maxSessionMemory: 64,
};
export const SETTINGS = { maxHeaderListSize: MAX_HEAD_BYTES, initialWindowSize: STREAM_WINDOW_BYTES };

export function idleSessionSeconds(settings: ConnectionSettings): number {
  return Math.max(MIN_IDLE_SECONDS, settings['keep-alive-timeout']);
}

/** A server has reset a stream. An HTTP/2 client is sent the same code. */
export class StreamResetError extends ExchangeError {
  constructor(readonly code: number) {
    super('bad-response', `the server reset its stream, with the code ${code}`);
  }
}

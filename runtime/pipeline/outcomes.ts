import type { ResponseHead } from '../message/head.ts';
import type { Exchange } from './exchange/exchange.ts';
import type { LocalResponse } from './responses/local-response.ts';

/** The proxy answers by itself. */
export interface Answer {
  readonly kind: 'answer';
  readonly response: LocalResponse;
}

export type RequestOutcome =
  | Answer
  /** Send `exchange.request` to `exchange.target`, or for a CONNECT open a tunnel to it. */
  | { readonly kind: 'forward'; readonly exchange: Exchange }
  /** Taggers or filters want the body, whose length is known and within the limit: see `handleRequestBody`. */
  | { readonly kind: 'read-body'; readonly exchange: Exchange }
  /** Answer the CONNECT with 200, and decrypt what follows. */
  | { readonly kind: 'inspect'; readonly exchange: Exchange };

export type RequestBodyOutcome = Answer | { readonly kind: 'forward'; readonly body: Buffer };

/** The body goes to the client as it comes. */
export interface Streamed {
  readonly kind: 'stream';
  readonly head: ResponseHead;
  readonly keepAlive: boolean;
}

/** Filters want the whole body: see `handleResponseBody`. One over the buffer limit streams under this head. */
export interface Buffered {
  readonly kind: 'buffer';
  readonly head: ResponseHead;
  readonly keepAlive: boolean;
  readonly content: 'text' | 'gif';
  /** The body's Content-Encoding, if it has one. */
  readonly coding: Coding | undefined;
}

export type Coding = 'gzip' | 'deflate' | 'br' | 'zstd';

export type ResponseOutcome = Answer | Streamed | Buffered;

export interface WholeResponse {
  readonly head: ResponseHead;
  readonly body: Buffer;
}

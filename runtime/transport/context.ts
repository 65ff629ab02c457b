import type { Endpoint } from '../base/endpoint.ts';
import type { Logger } from '../base/logger.ts';
import type { Timers } from '../base/timers.ts';
import type { Accept } from '../message/streams.ts';

/** The directives that connections obey. */
export interface ConnectionSettings {
  readonly 'socket-timeout': number;
  readonly 'keep-alive-timeout': number;
  readonly 'default-server-timeout': number;
  readonly 'connection-sharing': boolean;
  readonly 'tolerate-pipelining': boolean;
  readonly 'forwarded-connect-retries': number;
  readonly 'enable-proxy-authentication-forwarding': boolean;
  readonly 'accept-intercepted-requests': boolean;
}

/** What every connection needs from the proxy that it belongs to. */
export interface TransportContext {
  readonly log: Logger;
  readonly timers: Timers;
  /** Those in force now. */
  readonly settings: ConnectionSettings;
}

/** What a codec that faces a client reports to. */
export interface CodecOwner extends TransportContext {
  readonly peer: Endpoint;
  readonly accept: Accept;
  /** The proxy is stopping, so no connection outlives its response. */
  readonly stopping: boolean;
  /** Called once, with the cause. */
  onClosed(cause: string): void;
}

/** A client's connection, in the protocol that it speaks now. */
export interface ClientCodec {
  /** No request is under way. */
  readonly idle: boolean;
  /** Takes no more requests, and closes once those under way have ended. */
  stop(): void;
  destroy(): void;
}

/** The seconds of silence after which a request is given up. */
export function idleTimeoutSeconds(settings: Pick<ConnectionSettings, 'socket-timeout'>): number {
  return Math.max(1, settings['socket-timeout']);
}

/** For a head or a TLS handshake, from its first byte to its last, however steadily the bytes come. */
export function headTimeoutSeconds(settings: ConnectionSettings): number {
  return Math.min(60, idleTimeoutSeconds(settings));
}

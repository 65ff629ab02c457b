import type { ClientHttp2Session, ClientHttp2Stream, OutgoingHttpHeaders } from 'node:http2';
import { type Endpoint, formatEndpoint } from '../../base/endpoint.ts';
import { causeOf } from '../../base/error-cause.ts';
import type { Timer } from '../../base/timers.ts';
import type { RequestSink, ResponseSink } from '../../message/streams.ts';
import { idleTimeoutSeconds, type TransportContext } from '../context.ts';
import type { Secured } from '../net/channel.ts';
import {
  CODE,
  CONNECTION_WINDOW_BYTES,
  idleSessionSeconds,
  nodeHttp2,
  SESSION_OPTIONS,
  SETTINGS,
} from './node-http2.ts';
import { Http2ServerStream, type Silence, type StreamCarrier } from './server-stream.ts';
import { BREACH, watchSessionEnd } from './session-end.ts';

/** A request that is given up after this long without an answer puts its connection in doubt, for as long again. */
const PING_SECONDS = 10;
const CLOSING_SECONDS = 2;

/** An HTTP/2 connection to a server, which many requests share. */
export class Http2ServerSession implements StreamCarrier {
  /** Resolves once the server has stated its limits, or the connection has ended. */
  readonly ready: Promise<void>;
  lastFailedStream = -1;
  private readonly session: ClientHttp2Session;
  private readonly timer: Timer;
  private streams = 0;
  private pinging = false;
  private destroyed = false;

  /** `address` is the IP address of the first hop. */
  constructor(
    private readonly sockets: Secured,
    readonly address: Endpoint,
    private readonly context: TransportContext,
  ) {
    const { secured } = sockets;
    const options = {
      ...SESSION_OPTIONS,
      settings: { ...SETTINGS, enablePush: false },
      createConnection: () => secured,
    };
    const session = nodeHttp2().connect('https://server.invalid', options);
    this.session = session;
    this.timer = context.timers.add(() => (this.usable && !this.pinging ? this.close() : this.destroy()));
    this.timer.set(idleSessionSeconds(context.settings));
    this.ready = new Promise((resolve) => session.once('remoteSettings', () => resolve()).once('close', resolve));
    session.setLocalWindowSize(CONNECTION_WINDOW_BYTES);
    session.on('error', (error) =>
      context.log.error?.(`The HTTP/2 connection to ${formatEndpoint(address)} has failed: ${causeOf(error)}`),
    );
    watchSessionEnd(session, secured, () => session.destroy(new Error(BREACH), CODE.protocolError));
    session.on('goaway', (code: number, lastStream: number) => {
      if (code !== CODE.noError) this.lastFailedStream = lastStream;
    });
    session.once('close', () => this.destroy());
    // What has arrived is passed on first.
    secured.once('end', () => setImmediate(() => this.destroy()));
  }

  /** It takes new requests. After a GOAWAY it only finishes those that it has. */
  get usable(): boolean {
    return !this.session.closed && !this.lost && this.sockets.secured.readable;
  }

  get lost(): boolean {
    return this.destroyed || this.session.destroyed;
  }

  get idleTimeoutSeconds(): number {
    return idleTimeoutSeconds(this.context.settings);
  }

  /** Further requests would wait for one of these to end. */
  get full(): boolean {
    return this.streams >= (this.session.remoteSettings.maxConcurrentStreams ?? Number.POSITIVE_INFINITY);
  }

  request(authority: string, response: ResponseSink, onSilence: (why: Silence) => void): RequestSink {
    return new Http2ServerStream(this, authority, response, onSilence);
  }

  open(fields: OutgoingHttpHeaders, hasBody: boolean): ClientHttp2Stream {
    const stream = this.session.request(fields, { endStream: !hasBody, waitForTrailers: hasBody });
    this.streams++;
    if (!this.pinging) this.timer.clear();
    return stream;
  }

  release(silentSeconds: number): void {
    this.streams--;
    if (silentSeconds > PING_SECONDS) this.ping();
    this.watchIdle();
  }

  /** Closes once the requests under way have ended. */
  close(): void {
    this.session.close();
    this.watchIdle();
  }

  private watchIdle(): void {
    if (this.pinging) return;
    if (this.streams > 0) this.timer.clear();
    else this.timer.set(this.usable ? idleSessionSeconds(this.context.settings) : CLOSING_SECONDS);
  }

  /** A connection that has died unnoticed would otherwise swallow every later request too. */
  private ping(): void {
    if (this.pinging || !this.usable) return;
    this.pinging = true;
    this.timer.set(PING_SECONDS);
    this.session.ping(() => {
      this.pinging = false;
      this.watchIdle();
    });
  }

  private destroy(): void {
    if (this.destroyed) return;
    this.destroyed = true;
    this.context.timers.remove(this.timer);
    this.session.destroy();
    this.sockets.secured.destroy();
    this.sockets.beneath.destroy();
  }
}

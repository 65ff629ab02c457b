import type { IncomingHttpHeaders, ServerHttp2Session, ServerHttp2Stream } from 'node:http2';
import { causeOf } from '../../base/error-cause.ts';
import type { Timer } from '../../base/timers.ts';
import { type ClientCodec, type CodecOwner, headTimeoutSeconds } from '../context.ts';
import type { Secured } from '../net/channel.ts';
import { Http2ClientStream } from './client-stream.ts';
import {
  CODE,
  CONNECTION_WINDOW_BYTES,
  idleSessionSeconds,
  MAX_RESETS,
  MAX_STREAMS,
  nodeHttp2,
  SESSION_OPTIONS,
  SETTINGS,
} from './node-http2.ts';
import { BREACH, watchSessionEnd } from './session-end.ts';

/** How long a client that has been sent GOAWAY may take to close. */
const CLOSING_SECONDS = 2;

/** An HTTP/2 connection from a client, inside an inspected tunnel. */
export class Http2ClientConnection implements ClientCodec {
  private readonly session: ServerHttp2Session;
  private readonly timer: Timer;
  private streams = 0;
  private resets = 0;
  private closing = false;
  private closed = false;
  private failed = false;

  /** `name` says in the log whose connection this is. */
  constructor(
    private readonly sockets: Secured,
    private readonly owner: CodecOwner,
    private readonly name: string,
  ) {
    const { secured } = sockets;
    const settings = { ...SETTINGS, maxConcurrentStreams: MAX_STREAMS };
    this.timer = owner.timers.add(() => (this.closing ? this.destroy() : this.stop()));
    this.timer.set(headTimeoutSeconds(owner.settings));
    this.session = nodeHttp2().performServerHandshake(secured, { ...SESSION_OPTIONS, settings });
    this.session.setLocalWindowSize(CONNECTION_WINDOW_BYTES);
    this.session.on(
      'stream',
      (stream: ServerHttp2Stream, pseudo: IncomingHttpHeaders, _flags: number, raw?: string[]) =>
        this.serve(stream, pseudo, raw ?? []),
    );
    this.session.on('error', (error) => this.fail(causeOf(error), error.code?.startsWith('ERR_HTTP2')));
    watchSessionEnd(this.session, secured, () => this.fail(BREACH, true));
    secured.once('end', () => this.destroy()).once('close', () => this.destroy());
    this.session.once('close', () => {
      this.closing = true;
      this.timer.set(CLOSING_SECONDS);
    });
  }

  get idle(): boolean {
    return this.streams === 0;
  }

  stop(): void {
    this.closing = true;
    this.session.close();
    if (this.idle) this.timer.set(CLOSING_SECONDS);
  }

  destroy(cause = 'closed by the proxy'): void {
    if (this.closed) return;
    this.closed = true;
    this.owner.timers.remove(this.timer);
    this.session.destroy();
    this.sockets.secured.destroy();
    this.sockets.beneath.destroy();
    this.owner.onClosed(cause);
  }

  private fail(cause: string, isBreach: boolean): void {
    // Node reports an error only once the socket has closed, so this may come after `destroy`.
    if (isBreach && !this.failed) this.owner.log.error?.(`Ending the HTTP/2 connection of ${this.name}: ${cause}`);
    this.failed = true;
    this.destroy(cause);
  }

  private serve(stream: ServerHttp2Stream, pseudo: IncomingHttpHeaders, raw: readonly string[]): void {
    if (this.closed) {
      stream.on('error', () => undefined);
      return;
    }
    this.streams++;
    this.timer.clear();
    new Http2ClientStream(stream, this.owner, (cancelled) => this.onSettled(cancelled)).start(pseudo, raw);
  }

  private onSettled(cancelled: boolean): void {
    this.resets = Math.max(0, this.resets + (cancelled ? 1 : -1));
    if (--this.streams === 0) this.timer.set(this.closing ? CLOSING_SECONDS : idleSessionSeconds(this.owner.settings));
    if (this.resets <= MAX_RESETS || this.closed) return;
    if (!this.session.destroyed) this.session.goaway(CODE.enhanceYourCalm);
    this.fail(`it has reset more than ${MAX_RESETS} streams`, true);
  }
}

import type { Socket } from 'node:net';
import type { TLSSocket } from 'node:tls';
import { causeOf } from '../../base/error-cause.ts';
import type { Logger } from '../../base/logger.ts';
import { BLOCK_BYTES } from './blocks.ts';
import { ByteQueue } from './byte-queue.ts';
import { createSocket } from './create-socket.ts';
import { Outbox } from './outbox.ts';
import { readInto } from './read-into.ts';

/** Reading stops while this much input waits for its turn. */
const MAX_UNREAD_BYTES = 64 * 1024;

/** TCP sockets read into this where they can. What a listener leaves unread is copied out before the next read. */
const sharedReadBuffer = Buffer.allocUnsafeSlow(BLOCK_BYTES);

export interface Secured {
  readonly secured: TLSSocket;
  /** The TCP socket. */
  readonly beneath: Socket;
}

export interface ChannelListener {
  /** There is new input, or the channel has ended or failed. */
  onInput(): void;
  /** Output that had to wait has gone out. */
  onProgress(): void;
  /** One of the two above has thrown. */
  onFault(error: unknown): void;
}

/** A socket with its unread input and unwritten output. Its listener changes as the connection changes hands. */
export class Channel {
  readonly socket: Socket;
  readonly input = new ByteQueue();
  readonly output: Outbox;
  listener: ChannelListener | undefined;
  /** The peer has closed its sending side in good order. */
  ended = false;
  /** Why the connection broke, if it did. */
  failure: string | undefined;
  /** It has ended, but not by TLS's close_notify, so someone on the path may have cut it. */
  truncated = false;
  writeFailed = false;
  /** Under TLS, the socket beneath. */
  tcp: Socket;
  private readonly log: Logger;
  private survivesWriteFailure = false;
  private readonly onData = (bytes: Buffer): void => this.receive(bytes, bytes.length);
  private held = false;
  private paused = false;

  /** The socket must allow half-open connections. */
  private constructor(socket: Socket, log: Logger) {
    this.socket = socket;
    this.tcp = socket;
    this.log = log;
    this.output = new Outbox(socket, log, () => this.notify('onProgress'));
    socket.on('end', () => {
      this.ended = true;
      this.notify('onInput');
    });
    socket.on('error', (error) => this.fail(causeOf(error)));
    socket.on('close', () => this.fail('the connection was closed'));
  }

  /** A channel on a new socket, yet to be connected, whose reads allocate nothing. */
  static unconnected(log: Logger): Channel {
    const callback = (length: number): boolean => channel.receiveShared(length);
    const channel = new Channel(createSocket({ buffer: sharedReadBuffer, callback }), log);
    return channel;
  }

  /** A channel on a client's socket. Where it can, that reads without allocating too. */
  static accepted(socket: Socket, log: Logger): Channel {
    const channel = new Channel(socket, log);
    // TLS may decrypt one socket's input while another's is still in the shared buffer.
    const shared =
      !('encrypted' in socket) && readInto(socket, sharedReadBuffer, (length) => channel.receiveShared(length));
    if (!shared) socket.on('data', channel.onData);
    return channel;
  }

  /** A channel that reads the socket's 'data' events. */
  static streaming(socket: Socket, log: Logger): Channel {
    const channel = new Channel(socket, log);
    socket.on('data', channel.onData);
    return channel;
  }

  static secured({ secured, beneath }: Secured, log: Logger): Channel {
    const channel = Channel.streaming(secured, log);
    channel.tcp = beneath;
    return channel;
  }

  /** No more input will come. */
  get exhausted(): boolean {
    return this.ended || this.failure !== undefined;
  }

  /** Stops or resumes reading, as whoever takes the input falls behind or catches up. Call it after taking input. */
  hold(held: boolean): void {
    this.held = held;
    const paused = held || this.input.length >= MAX_UNREAD_BYTES;
    if (paused === this.paused) return;
    this.paused = paused;
    if (paused) this.socket.pause();
    else this.socket.resume();
  }

  /**
   * Node destroys a socket when a write fails, and with it any answer that is still unread. A server that refuses an
   * upload and closes leaves just such an answer. From now on only a failed read ends the channel.
   */
  keepReadingAfterWriteFailure(): void {
    if (this.survivesWriteFailure) return;
    this.survivesWriteFailure = true;
    const { socket } = this;
    const { _write, _writev } = socket;
    const forgiving = (done: () => void) => (error?: Error | null) => {
      done();
      if (!error || this.writeFailed) return;
      this.writeFailed = true;
      this.notify('onInput');
    };
    socket._write = (chunk, encoding, done) => _write.call(socket, chunk, encoding, forgiving(done));
    socket._writev = (chunks, done) => _writev?.call(socket, chunks, forgiving(done));
  }

  /** Gives the socket up, with its unread input put back, so that TLS can take it over. */
  release(): Socket {
    this.listener = undefined;
    this.output.flushNow();
    this.socket.off('data', this.onData).pause();
    if (this.input.length > 0) this.socket.unshift(this.input.take(this.input.length));
    return this.socket;
  }

  /** Breaks the connection, so that the peer sees an error. */
  reset(): void {
    const { tcp } = this;
    this.output.discard();
    // A reset can be neither sent through TLS nor while an orderly close is under way.
    const closing = this.socket.writableEnded && !this.socket.writableFinished;
    if (!tcp.destroyed && !('encrypted' in tcp) && !closing) tcp.resetAndDestroy();
    this.destroy();
  }

  destroy(): void {
    this.listener = undefined;
    this.output.discard();
    this.socket.destroy();
    this.tcp.destroy();
  }

  private receive(bytes: Buffer, length: number): void {
    this.log.received?.(`from port ${this.socket.remotePort}: ${bytes.toString('latin1', 0, length)}`);
    this.input.push(bytes, length);
    this.notify('onInput');
    this.hold(this.held);
  }

  private receiveShared(length: number): true {
    this.receive(sharedReadBuffer, length);
    this.input.detach();
    return true;
  }

  private fail(cause: string): void {
    if (this.failure !== undefined) return;
    this.failure = cause;
    this.output.discard();
    this.notify('onInput');
  }

  /** Calls the listener. Nothing that a peer sends may throw into the event loop. */
  notify(event: 'onInput' | 'onProgress'): void {
    const { listener } = this;
    try {
      if (event === 'onInput') listener?.onInput();
      else listener?.onProgress();
    } catch (error) {
      listener?.onFault(error);
    }
  }
}

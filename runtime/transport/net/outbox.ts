import type { Socket } from 'node:net';
import type { Logger } from '../../base/logger.ts';
import { BLOCK_BYTES, returnBlock, takeBlock } from './blocks.ts';

/** Bytes up to this size join the text around them, which Node writes without allocating a buffer. */
const SMALL_BYTES = 8 * 1024;
/** A large body goes out in steps, so that a slow reader is seen to make progress, and costs no copy of it. */
const STEP_BYTES = 512 * 1024;

/** Where a message goes. Text is a byte string. A sink that keeps bytes must copy them, unless `owned`. */
export interface ByteSink {
  sendText(text: string): void;
  sendBytes(bytes: Buffer, owned?: boolean): void;
}

interface Part {
  bytes: Buffer | string;
  /** The block that holds `bytes`, to be returned once they are written. */
  readonly block?: Buffer;
}

/** Gathers what is to be sent on a socket, and writes it in as few calls as it can. */
export class Outbox implements ByteSink {
  private static dueThisTurn: Outbox[] = [];

  private readonly socket: Socket;
  private readonly log: Logger;
  private readonly onProgress: () => void;
  private text = '';
  private backlog: Part[] = [];
  private onWritten: (() => void) | undefined;
  private ending = false;
  private due = false;

  /** `onProgress` is called whenever bytes that had to wait have gone out. */
  constructor(socket: Socket, log: Logger, onProgress: () => void) {
    this.socket = socket;
    this.log = log;
    this.onProgress = onProgress;
    socket.on('drain', () => this.proceed());
  }

  private static endTurn(): void {
    const outboxes = Outbox.dueThisTurn;
    Outbox.dueThisTurn = [];
    for (const outbox of outboxes) {
      outbox.due = false;
      outbox.flushNow();
    }
  }

  /** The peer is behind: send no more until `onProgress` finds this false. */
  get congested(): boolean {
    return this.backlog.length > 0 || this.socketIsFull;
  }

  sendText(text: string): void {
    if (text.length > STEP_BYTES) this.queue({ bytes: text });
    else this.text += text;
  }

  sendBytes(bytes: Buffer, owned = false): void {
    if (bytes.length <= SMALL_BYTES) this.text += bytes.toString('latin1');
    else if (owned) this.queue({ bytes });
    else {
      for (let from = 0; from < bytes.length; from += BLOCK_BYTES) {
        const block = takeBlock();
        this.queue({ bytes: block.subarray(0, bytes.copy(block, 0, from)), block });
      }
    }
  }

  /**
   * Small messages wait for the end of this turn of the event loop. A write wakes its reader, which may take the
   * CPU at once: handling all input first and then writing all output switches less, and keeps caches warm.
   */
  flush(): void {
    if (this.backlog.length > 0 || this.text.length > SMALL_BYTES) this.flushNow();
    else if (this.text !== '' && !this.due) {
      this.due = true;
      if (Outbox.dueThisTurn.push(this) === 1) setImmediate(Outbox.endTurn);
    }
  }

  flushNow(): void {
    if (this.backlog.length === 0) {
      if (this.text !== '') this.write(this.text);
      this.text = '';
    } else {
      this.queueText();
      this.writeBacklog();
    }
    if (this.backlog.length > 0 || !this.socket.writable) return;
    if (this.onWritten) this.socket.write('', this.onWritten);
    else if (this.ending) this.socket.end();
    this.onWritten = undefined;
  }

  /** Calls `listener` once the system has taken all that was sent. */
  whenWritten(listener: () => void): void {
    this.onWritten = listener;
    this.flushNow();
  }

  /** Closes the sending side, once all is written. */
  end(): void {
    this.ending = true;
    this.flushNow();
  }

  /** Forgets what the peer was too slow for. */
  discard(): void {
    if (this.due && this.backlog.length === 0) this.flushNow();
    this.clear();
  }

  /** Forgets all that has not been written. */
  clear(): void {
    this.text = '';
    this.backlog = [];
  }

  private get socketIsFull(): boolean {
    return this.socket.writableLength >= this.socket.writableHighWaterMark;
  }

  private proceed(): void {
    this.flushNow();
    this.onProgress();
  }

  private queue(part: Part): void {
    this.queueText();
    this.backlog.push(part);
  }

  private queueText(): void {
    if (this.text !== '') this.backlog.push({ bytes: this.text });
    this.text = '';
  }

  private writeBacklog(): void {
    while (this.backlog.length > 0 && !this.socketIsFull) {
      this.socket.cork();
      for (let room = STEP_BYTES; room > 0 && this.backlog.length > 0; ) room -= this.writeFirstPart(room);
      this.socket.uncork();
    }
  }

  /** Writes up to `most` bytes, and says how many. */
  private writeFirstPart(most: number): number {
    const part = this.backlog[0];
    const { bytes, block } = part;
    if (bytes.length > most) {
      part.bytes = viewOf(bytes, most, bytes.length);
      this.write(viewOf(bytes, 0, most));
      return most;
    }
    this.backlog.shift();
    this.write(bytes, block && (() => returnBlock(block)));
    return bytes.length;
  }

  private write(data: string | Buffer, onWritten?: () => void): void {
    if (!this.socket.writable) return;
    this.log.writing?.(`to port ${this.socket.remotePort}: ${data.toString('latin1')}`);
    this.socket.write(data, 'latin1', onWritten);
  }
}

function viewOf(bytes: Buffer | string, from: number, to: number): Buffer | string {
  return typeof bytes === 'string' ? bytes.slice(from, to) : bytes.subarray(from, to);
}

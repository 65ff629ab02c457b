import { once } from 'node:events';
import net from 'node:net';

const TIMEOUT_MS = 20_000;

/** One end of a connection, driven by a test. All text is byte strings. */
export class Peer {
  readonly socket: net.Socket;
  /** Received, and not yet returned by a `read…`. */
  unread = '';
  /** How the other side has finished, if it has. */
  ending: 'closed' | 'reset' | undefined;
  private wake = () => {};

  constructor(socket: net.Socket) {
    this.socket = socket;
    const finish = (ending: 'closed' | 'reset') => {
      this.ending ??= ending;
      this.wake();
    };
    socket.on('data', (data) => {
      this.unread += data.toString('latin1');
      this.wake();
    });
    socket.on('end', () => finish('closed')).on('close', () => finish('closed'));
    socket.on('error', () => finish('reset'));
  }

  static async connect(port: number, options: Partial<net.TcpNetConnectOpts> = {}) {
    const socket = net.connect({ host: '127.0.0.1', port, allowHalfOpen: true, noDelay: true, ...options });
    const peer = new Peer(socket);
    // A connection that is refused by a reset shows in `ending`.
    await once(socket, 'connect').catch((error) => (error.code === 'ECONNRESET' ? undefined : Promise.reject(error)));
    return peer;
  }

  send(text: string) {
    this.socket.write(text, 'latin1');
    return this;
  }

  /** Sends `text`, and closes the sending side. */
  end(text = '') {
    this.socket.end(text, 'latin1');
    return this;
  }

  /** Everything up to and including the first `marker`. */
  async readThrough(marker: string) {
    await this.until(() => this.unread.includes(marker), JSON.stringify(marker));
    return this.take(this.unread.indexOf(marker) + marker.length);
  }

  readHead() {
    return this.readThrough('\r\n\r\n');
  }

  async read(length: number) {
    await this.until(() => this.unread.length >= length, `${length} bytes`);
    return this.take(length);
  }

  /** A message with a Content-Length, or without a body. */
  async readMessage() {
    const head = await this.readHead();
    const body = await this.read(Number(/^content-length: (\d+)/im.exec(head)?.[1] ?? 0));
    return { status: Number(head.split(' ')[1]), head, body };
  }

  /** All that comes until the other side closes or resets. */
  async readToEnd() {
    await this.until(() => this.ending !== undefined, 'the end');
    return this.take(this.unread.length);
  }

  private take(length: number) {
    const text = this.unread.slice(0, length);
    this.unread = this.unread.slice(length);
    return text;
  }

  private until(holds: () => boolean, what: string) {
    return new Promise<void>((resolve, reject) => {
      const fail = (why: string) =>
        reject(new Error(`${why} before ${what}, after ${JSON.stringify(this.unread.slice(0, 500))}`));
      const timer = setTimeout(() => fail('silence'), TIMEOUT_MS);
      this.wake = () => {
        if (holds()) resolve();
        else if (this.ending) fail(this.ending);
        else return;
        clearTimeout(timer);
      };
      this.wake();
    });
  }
}

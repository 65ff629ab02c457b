import type { Endpoint } from '../../base/endpoint.ts';
import type { Timer, Timers } from '../../base/timers.ts';
import type { Channel, ChannelListener } from '../net/channel.ts';
import { linger } from '../net/linger.ts';
import { SiteTable } from './site-table.ts';

export const MAX_IDLE_PER_CLIENT = 4;
/** An HTTP/2 client asks on one connection for what would take an HTTP/1 client six. */
export const MAX_IDLE_PER_HTTP2_CLIENT = 32;
export const MAX_IDLE_SHARED = 256;

/** An HTTP/1 connection to a server, which watches itself while it is idle. */
export class ServerConnection implements ChannelListener {
  /** Only the client that has used it may use it again. */
  personal = false;
  private readonly timer: Timer;
  private pool: ServerPool | undefined;

  /** `address` is the IP address of the first hop. Connections with equal keys can stand in for each other. */
  constructor(
    readonly channel: Channel,
    readonly address: Endpoint,
    readonly key: string,
    private readonly timers: Timers,
  ) {
    this.timer = timers.add(() => this.close());
  }

  rest(pool: ServerPool, seconds: number): void {
    this.pool = pool;
    this.timer.set(seconds);
    this.channel.listener = this;
    this.channel.hold(false);
  }

  wake(): void {
    this.pool = undefined;
    this.timer.clear();
  }

  /** Closes once all that was sent has been written, or the server has not read for `seconds`. */
  linger(seconds: number): void {
    this.timer.set(seconds);
    linger(this.channel, this.timer, () => this.close());
  }

  close(): void {
    this.pool?.remove(this);
    this.timers.remove(this.timer);
    this.channel.destroy();
  }

  /** Whatever an idle server sends answers no request of ours. */
  onInput(): void {
    this.close();
  }

  onProgress(): void {}

  onFault(): void {
    this.close();
  }
}

/** Connections to servers that can take a request. When it is full, the idle one that has waited longest is closed. */
export class ServerPool {
  readonly sites = new SiteTable();
  private readonly idle: ServerConnection[] = [];

  constructor(public capacity: number) {}

  put(connection: ServerConnection, seconds: number): void {
    if (this.idle.length >= this.capacity) this.idle[0].close();
    this.idle.push(connection);
    connection.rest(this, seconds);
  }

  /** The one used last, which is the least likely to have been closed. */
  take(key: string): ServerConnection | undefined {
    const connection = this.idle.findLast((candidate) => candidate.key === key);
    if (connection === undefined) return undefined;
    this.remove(connection);
    connection.wake();
    return connection;
  }

  remove(connection: ServerConnection): void {
    const index = this.idle.lastIndexOf(connection);
    if (index < 0) return;
    this.idle.copyWithin(index, index + 1);
    this.idle.pop();
  }

  clear(): void {
    while (this.idle.length > 0) this.idle[0].close();
    this.sites.clear();
  }
}

import type { Settings } from '../engine/settings/settings.ts';
import { findHeader, type RequestHead, type ResponseHead } from '../message/head.ts';
import type { Dialled } from '../transport/dial/dialer.ts';
import { type Framing, isEmpty } from '../transport/http1/framing.ts';
import type { ChannelListener } from '../transport/net/channel.ts';
import type { Timer, Timers } from '../transport/net/timers.ts';

export const MAX_IDLE_PER_CLIENT = 4;
export const MAX_IDLE_SHARED = 256;
/** We let go this much before the server would, so that no request crosses its close. */
const SAFETY_MARGIN_SECONDS = 0.5;
const STATED_TIMEOUT = /\btimeout=(\d+)/i;
const CONNECTION_LOGIN = /^(?:proxy-)?authorization: *(?:ntlm|negotiate)\b/i;

/** For how many seconds the connection that brought this response may be reused. None, if 0 or less. */
export function idleSeconds(response: ResponseHead, settings: Settings): number {
  const stated = STATED_TIMEOUT.exec(findHeader(response.headers, 'keep-alive') ?? '');
  const serverKeeps = stated ? Number(stated[1]) : settings['default-server-timeout'];
  return Math.min(serverKeeps - SAFETY_MARGIN_SECONDS, settings['keep-alive-timeout']);
}

/**
 * Whether this request makes its connection unfit for other clients. NTLM and Negotiate log in the connection itself,
 * and a server that ignores a body takes it for a request, whose answer the next client would get.
 */
export function isPersonal({ headers }: RequestHead, framing: Framing): boolean {
  return !isEmpty(framing) || headers.some((line) => CONNECTION_LOGIN.test(line));
}

/** A connection to a server, which watches itself while it is idle. */
export class ServerConnection implements ChannelListener {
  readonly channel: Dialled['channel'];
  readonly address: Dialled['address'];
  /** Connections with equal keys can stand in for each other. */
  readonly key: string;
  /** Only the client that has used it may use it again. */
  personal = false;
  private readonly timers: Timers;
  private readonly timer: Timer;
  private pool: ServerPool | undefined;

  constructor({ channel, address }: Dialled, key: string, timers: Timers) {
    this.channel = channel;
    this.address = address;
    this.key = key;
    this.timers = timers;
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

/** Idle connections to servers. When it is full, the one that has waited longest is closed. */
export class ServerPool {
  private readonly capacity: number;
  private readonly idle: ServerConnection[] = [];

  constructor(capacity: number) {
    this.capacity = capacity;
  }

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
  }
}

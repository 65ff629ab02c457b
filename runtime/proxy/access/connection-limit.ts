import type { Socket } from 'node:net';

/** A client may hold up to this multiple of the free descriptors, so a single client can take four fifths of the total. */
const SHARE_OF_FREE = 4;
/** The client's own socket, and one to a server, so that a connection that is let in can also be served. */
const DESCRIPTORS_PER_CONNECTION = 2;

/** A connection that can be closed to make room. */
export interface Evictable {
  readonly idle: boolean;
  destroy(): void;
}

/** What one client address holds. */
interface Account {
  readonly client: string;
  readonly slots: Set<Slot>;
  descriptors: number;
}

/** Shares out the file descriptors of a process, so that the client that holds the most is refused first. */
export class ConnectionLimit {
  private readonly accounts = new Map<string, Account>();
  private free: number;

  constructor(descriptors: number) {
    this.free = descriptors;
  }

  /** Gives nothing if the connection must be refused. */
  admit(client: string, holder: Evictable): Slot | undefined {
    const account = this.accounts.get(client) ?? { client, slots: new Set(), descriptors: 0 };
    return this.makeRoom(account, DESCRIPTORS_PER_CONNECTION) ? new Slot(this, account, holder) : undefined;
  }

  /** Whether `account` may take `wanted` more. For that, a client with over twice as many may lose a connection. */
  makeRoom(account: Account, wanted: number): boolean {
    if (wanted <= this.free && account.descriptors < SHARE_OF_FREE * this.free) return true;
    let heaviest = account;
    for (const other of this.accounts.values()) if (other.descriptors > heaviest.descriptors) heaviest = other;
    if (heaviest.descriptors <= 2 * (account.descriptors + wanted)) return false;
    let victim: Slot | undefined;
    for (victim of heaviest.slots) if (victim.holder.idle) break;
    victim?.holder.destroy();
    victim?.release();
    return wanted <= this.free;
  }

  charge(account: Account, descriptors: number): void {
    this.free -= descriptors;
    account.descriptors += descriptors;
    if (account.descriptors > 0) this.accounts.set(account.client, account);
    else this.accounts.delete(account.client);
  }
}

/** The descriptors of one client's connection. Its sockets to servers count until they close, even if they outlive it. */
export class Slot {
  private servers: Socket[] = [];
  private charged = 0;
  private open = true;

  constructor(
    private readonly limit: ConnectionLimit,
    private readonly account: Account,
    public holder: Evictable,
  ) {
    account.slots.add(this);
    this.settle();
  }

  /** Counts a socket that is about to connect, unless there is no room for it. */
  addServerSocket(socket: Socket): boolean {
    this.settle();
    if (this.servers.length > 0 && !this.limit.makeRoom(this.account, 1)) return false;
    this.servers.push(socket.on('close', () => this.settle()));
    this.settle();
    return true;
  }

  release(): void {
    this.open = false;
    this.account.slots.delete(this);
    this.settle();
  }

  private settle(): void {
    if (this.servers.length > 0) this.servers = this.servers.filter(({ destroyed }) => !destroyed);
    const held = this.open ? Math.max(DESCRIPTORS_PER_CONNECTION, 1 + this.servers.length) : this.servers.length;
    if (held !== this.charged) this.limit.charge(this.account, held - this.charged);
    this.charged = held;
  }
}

import type { Socket } from 'node:net';
import { type Endpoint, formatEndpoint } from '../base/endpoint.ts';
import { Timers } from '../base/timers.ts';
import type { Ruleset } from '../engine/ruleset.ts';
import { ExchangeError } from '../message/exchange-error.ts';
import { peerOf, unmapped } from '../transport/net/addresses.ts';
import { MAX_IDLE_SHARED, ServerPool } from '../transport/upstream/server-pool.ts';
import { exposureWarning } from './access/exposure.ts';
import { mayConnect, shutOut } from './access/shut-out.ts';
import { ClientConnection } from './client-connection.ts';
import { type ProxyContext, type ProxyRules, prepareRules } from './context.ts';
import { Inspector } from './inspector.ts';
import { Listeners } from './listeners.ts';
import type { ProxyOptions } from './options.ts';

/** How long requests in flight may take once the proxy is stopping. */
const STOP_GRACE_MS = 5000;

export interface ProxyServer {
  /** The clients that are connected. */
  readonly connections: number;
  /** Resolves to the addresses as bound. Rejects with one line, and then listens on none. */
  listen(addresses: readonly Endpoint[]): Promise<Endpoint[]>;
  /** Reads the CA now if there is one, so that a fault shows at start. Rejects with one line. */
  loadAuthority(): Promise<void>;
  /** Later requests get the new rules. Those under way keep theirs, and all connections stay. */
  swap(ruleset: Ruleset): void;
  /** Stops accepting, closes idle connections, and gives requests in flight a few seconds. */
  close(): Promise<void>;
}

/** Without a ruleset the proxy lets nothing through, until `swap` gives it one. */
export function createProxyServer(ruleset: Ruleset | undefined, options: ProxyOptions): ProxyServer {
  return new RunningProxy(ruleset, options);
}

class RunningProxy implements ProxyServer, ProxyContext {
  readonly options: ProxyOptions;
  readonly timers = new Timers();
  readonly budget = { used: 0 };
  readonly sharedPool = new ServerPool(MAX_IDLE_SHARED);
  readonly inspector: Inspector;
  rules: ProxyRules;
  private readonly clients = new Set<ClientConnection>();
  private readonly listeners = new Listeners(
    (socket) => this.accept(socket),
    (cause) => this.alertOnce(`Cannot accept a connection: ${cause}`),
  );
  /** Those of `clients` that are only being told that there is no room. */
  private turnedAway = 0;
  private lastAlert = '';
  private stopped: Promise<void> | undefined;
  private onLastClientGone: (() => void) | undefined;

  constructor(ruleset: Ruleset | undefined, options: ProxyOptions) {
    this.options = options;
    this.inspector = new Inspector(options);
    this.rules = prepareRules(ruleset, options, this.inspector);
  }

  get connections(): number {
    return this.clients.size - this.turnedAway;
  }

  get stopping(): boolean {
    return this.stopped !== undefined;
  }

  async listen(addresses: readonly Endpoint[]): Promise<Endpoint[]> {
    const { settings, access } = this.rules;
    await access.pending;
    const bound = await this.listeners.open(addresses, settings['listen-backlog']);
    this.warnIfExposed();
    return bound;
  }

  async loadAuthority(): Promise<void> {
    // Until there are rules, the names of the files are not known.
    const demanded = this.options.caDirectory !== undefined && this.rules.environment !== undefined;
    await this.inspector.preload(this.rules.settings, demanded);
  }

  swap(ruleset: Ruleset): void {
    this.rules = prepareRules(ruleset, this.options, this.inspector, this.rules);
    this.sharedPool.clear();
    this.warnIfExposed();
  }

  close(): Promise<void> {
    this.stopped ??= this.stop();
    return this.stopped;
  }

  isLoop(outgoing: Socket): boolean {
    return this.listeners.isReachedBy(outgoing);
  }

  private accept(socket: Socket): void {
    const peer = peerOf(socket);
    const { access } = this.rules;
    if (peer.host === '') socket.destroy();
    else if (access.pending) this.acceptLater(socket, access.pending);
    else if (mayConnect(access, peer, this.options.log)) this.addClient(socket, peer);
    else shutOut(socket);
  }

  /** The names in the access rules are still being looked up. */
  private acceptLater(socket: Socket, lookUps: Promise<void>): void {
    socket.on('error', () => socket.destroy());
    void lookUps.then(() => (socket.destroyed || this.stopping ? socket.destroy() : this.accept(socket)));
  }

  private addClient(socket: Socket, peer: Endpoint): void {
    const full = this.connections >= (this.rules.settings.maxClientConnections ?? Number.POSITIVE_INFINITY);
    const local = { host: unmapped(socket.localAddress ?? ''), port: socket.localPort ?? 0 };
    const client = new ClientConnection(socket, { peer, local }, this, () => {
      this.clients.delete(client);
      if (full) this.turnedAway--;
      if (this.clients.size === 0) this.onLastClientGone?.();
    });
    this.clients.add(client);
    if (full) this.turnedAway++;
    this.options.log.connect?.(`Accepted a connection from ${formatEndpoint(client.peer)}`);
    if (full) client.refuse(new ExchangeError('too-many-connections'));
  }

  private async stop(): Promise<void> {
    this.listeners.close();
    this.rules.access.close();
    for (const client of this.clients) client.stop();
    const grace = setTimeout(() => {
      for (const client of this.clients) client.destroy();
    }, STOP_GRACE_MS);
    if (this.clients.size > 0) {
      await new Promise<void>((resolve) => {
        this.onLastClientGone = resolve;
      });
    }
    clearTimeout(grace);
    this.sharedPool.clear();
  }

  /** Without rules nothing gets through, so there is nothing to warn of yet. */
  private warnIfExposed(): void {
    const { environment, settings } = this.rules;
    const guarded = settings.accessRules.length > 0 || this.options.passwords !== undefined;
    const warning = environment && exposureWarning(this.listeners.bound, guarded);
    if (warning) this.alertOnce(warning);
  }

  /** For a fault that every connection would report again. */
  private alertOnce(message: string): void {
    if (message !== this.lastAlert) this.options.log.alert(message);
    this.lastAlert = message;
  }
}

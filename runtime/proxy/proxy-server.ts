import type { Socket } from 'node:net';
import { formatEndpoint } from '../base/endpoint.ts';
import { Timers } from '../base/timers.ts';
import type { Ruleset } from '../engine/ruleset.ts';
import { ExchangeError } from '../message/exchange-error.ts';
import { MAX_IDLE_SHARED, ServerPool } from '../transport/upstream/server-pool.ts';
import type { Slot } from './access/connection-limit.ts';
import { usableDescriptors } from './access/descriptors.ts';
import { exposureWarning } from './access/exposure.ts';
import { Admission } from './admission.ts';
import { type ClientAddresses, ClientConnection } from './client-connection.ts';
import { type ProxyContext, type ProxyRules, prepareRules } from './context.ts';
import { Inspector } from './inspector.ts';
import { type ListenAddress, Listeners, leadsTo } from './listeners.ts';
import type { ProxyServerOptions } from './options.ts';

/** How long requests in flight may take once the proxy is stopping. */
const DEFAULT_GRACE_SECONDS = 5;

export interface ProxyServer {
  /** The clients that are connected. */
  readonly connections: number;
  /** Resolves to the addresses as bound. Rejects with one line, and then listens on none. */
  listen(addresses: readonly ListenAddress[]): Promise<ListenAddress[]>;
  /** In place of `listen`, where another process holds the ports and passes their clients to `accept`. */
  serveAt(bound: readonly ListenAddress[]): void;
  accept(socket: Socket, listener: ListenAddress): void;
  /** Reads the CA now if there is one, so that a fault shows at start. Rejects with one line. */
  loadAuthority(): Promise<void>;
  /** Later requests get the new rules. Those under way keep theirs, and connections stay unless they lose access. */
  swap(ruleset: Ruleset): void;
  /** Closes the connections that the access rules or the passwords would no longer let in. */
  recheckAccess(): void;
  /** Goes on serving, but keeps no connection open after its response. */
  drain(): void;
  /** Stops accepting, closes idle connections, and gives requests in flight a few seconds. */
  close(graceSeconds?: number): Promise<void>;
}

/** Without a ruleset the proxy lets nothing through, until `swap` gives it one. */
export function createProxyServer(ruleset: Ruleset | undefined, options: ProxyServerOptions): ProxyServer {
  return new RunningProxy(ruleset, options);
}

class RunningProxy implements ProxyServer, ProxyContext {
  readonly options: ProxyServerOptions;
  readonly timers = new Timers();
  readonly budget = { used: 0 };
  readonly sharedPool: ServerPool;
  readonly inspector: Inspector;
  rules: ProxyRules;
  stopping = false;
  private readonly clients = new Set<ClientConnection>();
  private readonly admission: Admission;
  private readonly listeners: Listeners;
  private bound: readonly ListenAddress[] = [];
  /** How many of `clients` are only being sent a 503 because a connection limit was reached. */
  private refusedClients = 0;
  private lastWarning: string | undefined;
  private stopped: Promise<void> | undefined;
  private onLastClientGone: (() => void) | undefined;

  constructor(ruleset: Ruleset | undefined, options: ProxyServerOptions) {
    this.options = options;
    const descriptors = usableDescriptors();
    this.sharedPool = new ServerPool(Math.min(MAX_IDLE_SHARED, Math.ceil(descriptors / 8)));
    this.admission = new Admission(this, descriptors, (socket, addresses, slot) =>
      this.addClient(socket, addresses, slot),
    );
    this.listeners = new Listeners((socket, listener) => this.admission.accept(socket, listener), options.log);
    this.inspector = new Inspector(options);
    this.rules = prepareRules(ruleset, options, this.inspector);
  }

  get connections(): number {
    return this.clients.size - this.refusedClients;
  }

  async listen(addresses: readonly ListenAddress[]): Promise<ListenAddress[]> {
    const { settings, access } = this.rules;
    await access.pending;
    const bound = await this.listeners.open(addresses, settings['listen-backlog']);
    this.serveAt(bound);
    return bound;
  }

  serveAt(bound: readonly ListenAddress[]): void {
    this.bound = bound;
    this.warnIfExposed();
  }

  accept(socket: Socket, listener: ListenAddress): void {
    socket.allowHalfOpen = true;
    this.admission.accept(socket, listener);
  }

  async loadAuthority(): Promise<void> {
    // Until there are rules, the names of the files are not known.
    const demanded = this.options.caDirectory !== undefined && this.rules.environment !== undefined;
    await this.inspector.preload(this.rules.settings, demanded);
  }

  swap(ruleset: Ruleset): void {
    this.rules = prepareRules(ruleset, this.options, this.inspector, this.rules);
    this.sharedPool.clear();
    if (this.rules.settings.accessRules.length > 0) this.recheckAccess();
    this.warnIfExposed();
  }

  recheckAccess(): void {
    for (const client of this.clients) void client.recheck();
  }

  drain(): void {
    this.stopping = true;
  }

  close(graceSeconds = DEFAULT_GRACE_SECONDS): Promise<void> {
    this.stopped ??= this.stop(graceSeconds);
    return this.stopped;
  }

  isLoop(outgoing: Socket, port: number): boolean {
    return leadsTo(outgoing, port, this.bound);
  }

  private addClient(socket: Socket, addresses: ClientAddresses, slot: Slot | undefined): void {
    const full = !slot || this.connections >= (this.rules.settings.maxClientConnections ?? Number.POSITIVE_INFINITY);
    const client = new ClientConnection(socket, addresses, this, () => {
      this.clients.delete(client);
      slot?.release();
      if (full) this.refusedClients--;
      if (this.clients.size === 0) this.onLastClientGone?.();
    });
    client.slot = slot;
    if (slot) slot.holder = client;
    // Reading a PROXY header leaves it paused.
    if (socket.isPaused()) socket.resume();
    this.clients.add(client);
    if (full) this.refusedClients++;
    this.options.log.connect?.(`Accepted a connection from ${formatEndpoint(client.peer)}`);
    if (full) client.refuse(new ExchangeError('too-many-connections'));
  }

  private async stop(graceSeconds: number): Promise<void> {
    this.drain();
    this.listeners.close();
    this.admission.close();
    this.rules.access.close();
    for (const client of this.clients) client.stop();
    const grace = setTimeout(() => {
      for (const client of this.clients) client.destroy();
    }, graceSeconds * 1000);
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
    const warning = environment && exposureWarning(this.bound, guarded);
    if (warning && warning !== this.lastWarning) this.options.log.alert(warning);
    this.lastWarning = warning;
  }
}

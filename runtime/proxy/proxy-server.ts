import { existsSync } from 'node:fs';
import type { Socket } from 'node:net';
import { type Endpoint, formatEndpoint } from '../base/endpoint.ts';
import { causeOf } from '../base/error-cause.ts';
import type { Ruleset } from '../engine/ruleset.ts';
import type { Settings } from '../engine/settings/settings.ts';
import { ExchangeError } from '../message/exchange-error.ts';
import { peerOf } from '../transport/net/addresses.ts';
import { Timers } from '../transport/net/timers.ts';
import { Inspection, type InspectionTls } from '../transport/tls/inspection.ts';
import { exposureWarning } from './access/exposure.ts';
import { mayConnect, shutOut } from './access/shut-out.ts';
import { ClientConnection } from './client-connection.ts';
import { type ProxyContext, prepareRules, type Rules } from './context.ts';
import { inspectionSetup } from './inspection-setup.ts';
import { Listeners } from './listeners.ts';
import type { ProxyOptions } from './options.ts';
import { MAX_IDLE_SHARED, ServerPool } from './server-pool.ts';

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
  rules: Rules;
  private readonly clients = new Set<ClientConnection>();
  private readonly listeners = new Listeners(
    (socket) => this.accept(socket),
    (cause) => this.alertOnce(`Cannot accept a connection: ${cause}`),
  );
  /** Those of `clients` that are only being told that there is no room. */
  private turnedAway = 0;
  private inspection: Inspection | undefined;
  private lastAlert = '';
  private stopped: Promise<void> | undefined;
  private onLastClientGone: (() => void) | undefined;

  constructor(ruleset: Ruleset | undefined, options: ProxyOptions) {
    this.options = options;
    this.rules = prepareRules(ruleset, options);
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
    const inspection = this.inspectionFor(this.rules.settings);
    // Until there are rules, the names of the files are not known.
    const demanded = this.options.caDirectory !== undefined && this.rules.environment !== undefined;
    if (demanded || existsSync(inspection.setup.keyFile)) await inspection.load();
  }

  swap(ruleset: Ruleset): void {
    this.rules = prepareRules(ruleset, this.options);
    this.sharedPool.clear();
    this.warnIfExposed();
  }

  close(): Promise<void> {
    this.stopped ??= this.stop();
    return this.stopped;
  }

  async loadInspection(settings: Settings): Promise<InspectionTls> {
    try {
      return await this.inspectionFor(settings).load();
    } catch (error) {
      this.alertOnce(`HTTPS cannot be inspected: ${causeOf(error)}`);
      throw error;
    }
  }

  isLoop(outgoing: Socket): boolean {
    return this.listeners.isReachedBy(outgoing);
  }

  private inspectionFor(settings: Settings): Inspection {
    const setup = inspectionSetup(settings, this.options.caDirectory, this.options.caPassword);
    if (this.inspection === undefined || JSON.stringify(this.inspection.setup) !== JSON.stringify(setup)) {
      this.inspection = new Inspection(setup);
    }
    return this.inspection;
  }

  private accept(socket: Socket): void {
    const peer = peerOf(socket);
    const { access } = this.rules;
    if (peer.host === '') socket.destroy();
    else if (access.pending || mayConnect(access, peer, this.options.log)) this.addClient(socket);
    else shutOut(socket);
  }

  private addClient(socket: Socket): void {
    const full = this.connections >= (this.rules.settings.maxClientConnections ?? Number.POSITIVE_INFINITY);
    const client = new ClientConnection(socket, this, () => {
      this.clients.delete(client);
      if (full) this.turnedAway--;
      if (this.clients.size === 0) this.onLastClientGone?.();
    });
    this.clients.add(client);
    if (full) this.turnedAway++;
    this.options.log.connect?.(`Accepted a connection from ${formatEndpoint(client.peer)}`);
    client.start(full ? new ExchangeError('too-many-connections') : undefined);
  }

  private async stop(): Promise<void> {
    this.listeners.close();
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

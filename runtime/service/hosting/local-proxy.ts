import type { Socket } from 'node:net';
import type { Logger } from '../../base/logger.ts';
import { onBudgetSpent } from '../../engine/regex/budget-events.ts';
import type { ProxyState } from '../../pipeline/exchange/proxy-state.ts';
import { createPasswordCheck } from '../../proxy/access/password-check.ts';
import type { ListenAddress } from '../../proxy/listeners.ts';
import type { ProxyServerOptions } from '../../proxy/options.ts';
import { createProxyServer, type ProxyServer } from '../../proxy/proxy-server.ts';
import { createListenerContext } from '../../transport/tls/listener-tls.ts';
import type { Credentials } from '../credentials.ts';
import type { DeviceOptions } from '../options.ts';
import type { LoadedBundle } from '../rule-source.ts';
import { becomeUser } from './become-user.ts';
import type { DeviceObserver, HostSetup, ProxyHost } from './proxy-host.ts';

/** A client can make a regex run out of its budget again and again, and must not fill the log that way. */
const BUDGET_ALERT_INTERVAL_MS = 1000;

export interface HostContext {
  readonly options: DeviceOptions;
  readonly log: Logger;
  readonly state: ProxyState;
  readonly observer?: DeviceObserver;
}

/** The proxy in this process. */
export class LocalProxy implements ProxyHost {
  readonly healthy = true;
  /** The server reads these as it goes, so passwords and the certificate can change while it runs. */
  private readonly proxyOptions: { -readonly [Key in keyof ProxyServerOptions]: ProxyServerOptions[Key] };
  private server: ProxyServer | undefined;

  constructor(private readonly context: HostContext) {
    const { options, log, state, observer } = context;
    const { caDirectory, allowExternalFilters, balancers } = options;
    this.proxyOptions = { log, state, observer, caDirectory, allowExternalFilters, balancers };
    reportSpentBudgets(context);
  }

  async start(setup: HostSetup): Promise<ListenAddress[]> {
    const bound = await (await this.createServer(setup)).listen(setup.addresses);
    await becomeUser(this.context.options.user);
    return bound;
  }

  /** Opens no port: the primary holds `setup.addresses`, and its clients come through `accept`. */
  async startAsWorker(setup: HostSetup): Promise<void> {
    (await this.createServer(setup)).serveAt(setup.addresses);
    await becomeUser(this.context.options.user);
  }

  accept(socket: Socket, listener: ListenAddress): void {
    this.server?.accept(socket, listener);
  }

  async swap(rules: LoadedBundle): Promise<void> {
    this.takeCaPassword(rules);
    this.server?.swap(rules.ruleset);
  }

  async reopen(credentials: Credentials): Promise<void> {
    this.takeCredentials(credentials);
    this.server?.recheckAccess();
  }

  report(): Promise<void> {
    return Promise.resolve();
  }

  async drain(): Promise<void> {
    this.server?.drain();
  }

  async close(): Promise<void> {
    await this.server?.close(this.context.options.stopTimeoutSeconds);
  }

  private async createServer({ rules, credentials }: HostSetup): Promise<ProxyServer> {
    this.takeCaPassword(rules);
    this.takeCredentials(credentials);
    this.server = createProxyServer(rules?.ruleset, this.proxyOptions);
    await this.server.loadAuthority();
    return this.server;
  }

  private takeCaPassword(rules: LoadedBundle | undefined): void {
    this.proxyOptions.caPassword = rules?.caPassword ?? this.context.options.caPassword;
  }

  private takeCredentials({ passwords, identity }: Credentials): void {
    this.proxyOptions.listenerTls = identity && createListenerContext(identity);
    this.proxyOptions.passwords = passwords && createPasswordCheck(passwords);
  }
}

function reportSpentBudgets({ log, observer }: HostContext): void {
  let quietUntil = 0;
  onBudgetSpent(({ what }) => {
    observer?.budgetSpent();
    if (Date.now() < quietUntil) return;
    quietUntil = Date.now() + BUDGET_ALERT_INTERVAL_MS;
    log.alert(`A regex met its time budget or another limit: ${what}`);
  });
}

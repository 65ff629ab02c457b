import { type Endpoint, formatEndpoint } from '../base/endpoint.ts';
import { causeOf } from '../base/error-cause.ts';
import type { Logger } from '../base/logger.ts';
import { VERSION } from '../base/version.ts';
import type { Ruleset } from '../engine/ruleset.ts';
import type { Settings } from '../engine/settings/settings.ts';
import { ProxyState } from '../pipeline/exchange/proxy-state.ts';
import type { ListenAddress } from '../proxy/listeners.ts';
import { type AdminExtension, startAdminServer } from './admin/admin-server.ts';
import { type Credentials, readCredentials, rereadCredentials } from './credentials.ts';
import { LocalProxy } from './hosting/local-proxy.ts';
import type { DeviceObserver, ProxyHost } from './hosting/proxy-host.ts';
import { WorkerPool } from './hosting/worker-pool.ts';
import {
  exitAfterFlush,
  keepDebuggerClosed,
  logUncaughtErrors,
  nameProcess,
  releaseOldRules,
  waitAtMost,
  writePidfile,
} from './lifecycle.ts';
import { ProcessLog } from './log/process-log.ts';
import type { DeviceOptions } from './options.ts';
import type { LoadedBundle, RuleSource } from './rule-source.ts';
import type { DeviceStatus } from './status.ts';
import { Updater } from './updater.ts';
import { followWorkingFolder } from './working-folder.ts';

/** How long a device without rules waits for its first download before it opens its ports all the same. */
const FIRST_CHECK_MS = 1000;

/** What differs between `privet-proxy` and `privet run`. */
interface DeviceHooks {
  createSource(log: Logger, state: ProxyState): RuleSource | Promise<RuleSource>;
  onListening?(log: Logger, addresses: readonly Endpoint[]): void;
  readonly adminExtension?: AdminExtension;
}

/** Serves until a signal or a failed start ends the process. */
export async function runDevice(options: DeviceOptions, hooks: DeviceHooks): Promise<void> {
  keepDebuggerClosed();
  nameProcess(options.processName ?? 'privet');
  followWorkingFolder();
  const device = new Device(options, hooks);
  for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => device.stop(0));
  process.on('SIGHUP', () => device.reload());
  await device.start().catch((error) => device.fail(error));
}

const describeListener = (address: ListenAddress): string => formatEndpoint(address) + (address.tls ? ' (TLS)' : '');

class Device {
  private readonly processLog: ProcessLog;
  private readonly state = new ProxyState();
  private readonly startedAt = new Date();
  private updater: Updater | undefined;
  private host: ProxyHost | undefined;
  private opening: Promise<void> | undefined;
  private listening: readonly ListenAddress[] = [];
  private active: { ruleset: Ruleset; since: Date } | undefined;
  private credentials: Credentials = {};
  private stopping = false;

  constructor(
    private readonly options: DeviceOptions,
    private readonly hooks: DeviceHooks,
  ) {
    this.processLog = new ProcessLog(options.logFormat, options.logfilePolicy);
  }

  private get log(): Logger {
    return this.processLog.logger;
  }

  async start(): Promise<void> {
    const source = await this.hooks.createSource(this.log, this.state);
    const rules = await source.first();
    const updater = new Updater(
      source,
      this.log,
      (newRules) => this.install(newRules),
      (error) => this.state.change({ kind: 'reload', error }),
    );
    this.host = this.createHost(await this.startAdmin(source, updater));
    if (this.options.pidfile !== undefined) await writePidfile(this.options.pidfile);
    if (rules) await this.install(rules);
    this.updater = updater;
    logUncaughtErrors(this.log);
    if (rules) return updater.start();

    await waitAtMost(FIRST_CHECK_MS, updater.checkNow());
    if (this.opening) return;
    this.log.alert(`No rules yet, so nothing is let through. Waiting for ${source.name}`);
    // Without --listen only a bundle can say where to listen.
    if (this.options.listen.length > 0) await this.open(undefined);
  }

  async reload(): Promise<void> {
    followWorkingFolder();
    this.processLog.reopen();
    void this.updater?.refresh();
    if (this.opening === undefined) return;
    await this.opening;
    this.credentials = await rereadCredentials(this.options, this.credentials, this.log);
    await this.host?.reopen(this.credentials);
  }

  /** A stop makes a start that is still under way fail, and that is no error. It never resolves, as the process ends. */
  async fail(error: unknown): Promise<void> {
    if (this.stopping) return new Promise(() => undefined);
    this.processLog.fatal(causeOf(error));
    await this.stop(1);
  }

  /** A second signal does not wait for the requests in flight. */
  async stop(status: number): Promise<never> {
    const wasStopping = this.stopping;
    this.stopping = true;
    this.updater?.stop();
    if (!wasStopping) {
      if (status === 0) await this.drain();
      await this.host?.close();
    }
    return exitAfterFlush(this.processLog, status);
  }

  /** Gives a balancer the time to see that `/healthz` fails, and to send its clients elsewhere. */
  private async drain(): Promise<void> {
    const { drainSeconds } = this.options;
    if (drainSeconds === 0 || this.listening.length === 0) return;
    this.log.notice(`Stopping in ${drainSeconds} s`);
    void this.host?.drain();
    await new Promise((resolve) => setTimeout(resolve, drainSeconds * 1000));
  }

  private createHost(observer: DeviceObserver | undefined): ProxyHost {
    const context = { options: this.options, log: this.log, state: this.state, observer };
    return this.options.workers === 1 ? new LocalProxy(context) : new WorkerPool(context, (error) => this.fail(error));
  }

  private async startAdmin(source: RuleSource, updater: Updater): Promise<DeviceObserver | undefined> {
    const device = {
      status: () => this.status(source, updater),
      report: async () => this.host?.report(),
      reload: () => updater.refresh(),
    };
    return startAdminServer(this.options, this.log, device, this.hooks.adminExtension);
  }

  private async install(rules: LoadedBundle): Promise<void> {
    const { ruleset } = rules;
    const before = this.active?.ruleset.settings;
    this.processLog.configure(ruleset.settings);
    if (this.opening === undefined) {
      await this.open(rules);
    } else {
      await this.opening;
      await this.host?.swap(rules);
      releaseOldRules();
    }
    this.active = { ruleset, since: new Date() };
    const revision = ruleset.revision === undefined ? '' : `, revision ${ruleset.revision}`;
    if (before) this.warnOfRestartOnlySettings(before, ruleset.settings);
    this.log.notice(`${before ? 'Reloaded' : 'Loaded'} the rules (serial ${ruleset.serial}${revision})`);
  }

  private open(rules: LoadedBundle | undefined): Promise<void> {
    const { listen, tls } = this.options;
    const plain = listen.length > 0 || !rules ? listen : rules.ruleset.settings.listenAddresses;
    const addresses = [...plain, ...(tls?.listen ?? []).map((address) => ({ ...address, tls: true }))];
    const listenAndLog = async (): Promise<void> => {
      this.credentials = await readCredentials(this.options);
      this.listening = (await this.host?.start({ rules, addresses, credentials: this.credentials })) ?? [];
      this.log.notice(`Privet ${VERSION} is listening on ${this.listening.map(describeListener).join(' and ')}`);
      this.hooks.onListening?.(this.log, this.listening);
    };
    this.opening = listenAndLog().catch((error) => this.fail(error));
    return this.opening;
  }

  private warnOfRestartOnlySettings(before: Settings, after: Settings): void {
    const addresses = ({ listenAddresses }: Settings): string => listenAddresses.map(formatEndpoint).join();
    const changed = {
      'listen-address': this.options.listen.length === 0 && addresses(before) !== addresses(after),
      'listen-backlog': before['listen-backlog'] !== after['listen-backlog'],
    };
    for (const [name, differs] of Object.entries(changed)) {
      if (differs) this.log.alert(`${name} has changed, which takes effect only after a restart`);
    }
  }

  private status(source: RuleSource, { lastPoll, lastError, results }: Updater): DeviceStatus {
    return {
      healthy: this.active !== undefined && !this.stopping && this.host?.healthy === true,
      revision: this.active?.ruleset.revision ?? null,
      serial: this.active?.ruleset.serial ?? null,
      source: source.name,
      loadedAt: this.active?.since ?? null,
      lastPoll: lastPoll ?? null,
      lastError: lastError ?? null,
      updates: results,
      listening: this.listening.map(formatEndpoint),
      workers: this.options.workers,
      version: VERSION,
      startedAt: this.startedAt,
    };
  }
}

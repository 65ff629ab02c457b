import { accessSync, constants } from 'node:fs';
import { causeOf } from '../../base/error-cause.ts';
import type { FileCopies } from '../../base/privileged-files.ts';
import { DEFAULT_SETTINGS } from '../../engine/settings/settings.ts';
import { type ListenAddress, Listeners } from '../../proxy/listeners.ts';
import type { Credentials } from '../credentials.ts';
import type { LoadedBundle } from '../rule-source.ts';
import { becomeUser } from './become-user.ts';
import { Dispatcher } from './dispatcher.ts';
import type { HostContext } from './local-proxy.ts';
import type { HostSetup, ProxyHost } from './proxy-host.ts';
import { type WorkerEvent, WorkerLink } from './worker-link.ts';
import type { Command, SentBundle } from './worker-protocol.ts';

/** Each slot in the pool gets at most one new worker in this time, so that a crash cannot become a busy loop. */
const RESTART_DELAY_MS = 1000;

/** After this many failed starts for each slot, a pool without workers ends the process, so that a service manager can restart it. */
const MAX_FAILED_STARTS = 5;

const toSend = ({ bytes, caPassword }: LoadedBundle): SentBundle => ({ bytes, caPassword });

/** The proxy in several processes. This process holds the ports, distributes rules and relays state changes. */
export class WorkerPool implements ProxyHost {
  private readonly dispatcher = new Dispatcher();
  private readonly listeners: Listeners;
  private readonly workers = new Set<WorkerLink>();
  /** Those of `workers` that have started. */
  private readonly serving = new Set<WorkerLink>();
  private rules: SentBundle | undefined;
  private bound: readonly ListenAddress[] = [];
  private credentials: Credentials = {};
  private privilegedFiles: FileCopies = new Map();
  private running = false;
  /** How many attempts in a row to replace a worker have failed. */
  private failedStarts = 0;

  constructor(
    private readonly context: HostContext,
    private readonly onFatal: (error: Error) => void,
  ) {
    this.listeners = new Listeners((socket, listener) => this.dispatcher.addConnection(socket, listener), context.log, {
      pauseOnConnect: true,
    });
    // The worker that made a change gets it too, so that all workers see conflicting changes in one order.
    context.state.onChange((change) => void this.broadcast({ kind: 'state', change }));
  }

  get healthy(): boolean {
    return this.serving.size > 0 && this.failedStarts === 0;
  }

  async start({ rules, addresses, credentials }: HostSetup): Promise<readonly ListenAddress[]> {
    this.rules = rules && toSend(rules);
    this.credentials = credentials;
    this.bound = await this.listeners.open(addresses, (rules?.ruleset.settings ?? DEFAULT_SETTINGS)['listen-backlog']);
    await Promise.all(Array.from({ length: this.context.options.workers }, () => this.addWorker()));
    this.running = true;
    await becomeUser(this.context.options.user);
    if (this.context.options.user !== undefined) this.warnIfProgramUnreadable();
    return this.bound;
  }

  swap(rules: LoadedBundle): Promise<void> {
    this.rules = toSend(rules);
    return this.broadcast({ kind: 'swap', rules: this.rules });
  }

  reopen(credentials: Credentials): Promise<void> {
    this.credentials = credentials;
    return this.broadcast({ kind: 'reopen', credentials });
  }

  report(): Promise<void> {
    return this.broadcast({ kind: 'report' });
  }

  drain(): Promise<void> {
    return this.broadcast({ kind: 'drain' });
  }

  async close(): Promise<void> {
    this.listeners.close();
    const workers = [...this.workers];
    if (!this.running) for (const worker of workers) worker.kill();
    this.running = false;
    // A worker answers this by exiting.
    const graceMs = this.context.options.stopTimeoutSeconds * 1000;
    await Promise.allSettled(workers.map((worker) => worker.ask({ kind: 'close' }, graceMs)));
  }

  /** A Node or a Privet that is installed under root's home is out of reach for any other user. */
  private warnIfProgramUnreadable(): void {
    for (const file of [process.execPath, process.argv[1]]) {
      try {
        accessSync(file, constants.R_OK);
      } catch {
        this.context.log.alert(
          `A worker that dies cannot be replaced: ${this.context.options.user} cannot read ${file}`,
        );
      }
    }
  }

  /** A worker that fails at a command may be out of sync. Its replacement starts from what is current. */
  private async broadcast(command: Command): Promise<void> {
    await Promise.all([...this.workers].map((worker) => worker.ask(command).catch(() => worker.kill())));
  }

  private async addWorker(): Promise<void> {
    const { options, state, observer } = this.context;
    const began = Date.now();
    const worker = new WorkerLink((event) => this.onEvent(event));
    this.workers.add(worker);
    void worker.ended.then((reason) => {
      this.workers.delete(worker);
      this.serving.delete(worker);
      if (this.running) this.context.log.alert(`A worker has ended (${reason}). Starting another.`);
      setTimeout(() => this.replaceWorker(), Math.max(0, began + RESTART_DELAY_MS - Date.now()));
    });
    const setup = { options, rules: this.rules, bound: this.bound, observed: observer !== undefined };
    const { credentials, privilegedFiles } = this;
    try {
      await worker.ask({
        kind: 'start',
        ...setup,
        credentials,
        privilegedFiles,
        state: state.snapshot(),
      });
      this.serving.add(worker);
      this.dispatcher.addWorker(worker);
    } catch (error) {
      worker.kill();
      throw error;
    }
  }

  private async replaceWorker(): Promise<void> {
    if (!this.running) return;
    try {
      await this.addWorker();
      this.failedStarts = 0;
    } catch (error) {
      this.context.log.alert(`Cannot start a worker: ${causeOf(error)}`);
      const hopeless = ++this.failedStarts >= MAX_FAILED_STARTS * this.context.options.workers;
      if (hopeless && this.running && this.serving.size === 0) {
        this.onFatal(new Error('no worker is left, and none can be started'));
      }
    }
  }

  private onEvent(event: WorkerEvent): void {
    const { state, observer } = this.context;
    if (event.kind === 'files') {
      this.privilegedFiles = event.files;
      return;
    }
    if (event.kind === 'state') {
      state.change(event.change);
      return;
    }
    const { requests, budgetsSpent } = event.observations;
    for (const record of requests) observer?.requestEnded(record);
    for (let count = 0; count < budgetsSpent; count++) observer?.budgetSpent();
  }
}

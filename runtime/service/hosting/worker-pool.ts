import type { Cluster } from 'node:cluster';
import type { Endpoint } from '../../base/endpoint.ts';
import { causeOf } from '../../base/error-cause.ts';
import type { FileCopies } from '../../base/privileged-files.ts';
import type { Credentials } from '../credentials.ts';
import type { LoadedBundle } from '../rule-source.ts';
import { becomeUser } from './become-user.ts';
import type { HostContext } from './local-proxy.ts';
import type { HostSetup, ProxyHost } from './proxy-host.ts';
import { type WorkerEvent, WorkerLink } from './worker-link.ts';
import { type Command, type SentBundle, WORKER_VARIABLE } from './worker-protocol.ts';

/** Each slot in the pool gets at most one new worker in this time, so that a crash cannot become a busy loop. */
const RESTART_DELAY_MS = 1000;

/** After so many for each slot, a pool without workers ends the process, so that a service manager can restart it. */
const MAX_FAILED_STARTS = 5;

const toSend = ({ bytes, caPassword }: LoadedBundle): SentBundle => ({ bytes, caPassword });

/** The proxy in several processes that share its ports. This process distributes rules and relays state changes. */
export class WorkerPool implements ProxyHost {
  private readonly cluster = process.getBuiltinModule('node:cluster') as unknown as Cluster;
  private readonly workers = new Set<WorkerLink>();
  /** Those of `workers` that have started. */
  private readonly serving = new Set<WorkerLink>();
  private rules: SentBundle | undefined;
  private addresses: readonly Endpoint[] = [];
  private bound: readonly Endpoint[] = [];
  private credentials: Credentials = {};
  private privilegedFiles: FileCopies = new Map();
  private running = false;
  /** How many attempts in a row to replace a worker have failed. */
  private failedStarts = 0;

  constructor(
    private readonly context: HostContext,
    private readonly onFatal: (error: Error) => void,
  ) {
    this.cluster.setupPrimary({ serialization: 'advanced' });
    // The worker that made a change gets it too, so that all workers see conflicting changes in one order.
    context.state.onChange((change) => void this.broadcast({ kind: 'state', change }));
  }

  get healthy(): boolean {
    return this.serving.size > 0 && this.failedStarts === 0;
  }

  async start({ rules, addresses, credentials }: HostSetup): Promise<Endpoint[]> {
    this.rules = rules && toSend(rules);
    this.addresses = addresses;
    this.credentials = credentials;
    const [bound] = await Promise.all(Array.from({ length: this.context.options.workers }, () => this.addWorker()));
    this.bound = bound;
    this.running = true;
    await becomeUser(this.context.options.user);
    return bound;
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

  async close(): Promise<void> {
    const workers = [...this.workers];
    if (!this.running) for (const worker of workers) worker.kill();
    this.running = false;
    await this.broadcast({ kind: 'close' });
    await Promise.all(workers.map(({ ended }) => ended));
  }

  /** A worker that fails at a command may be out of sync. Its replacement starts from what is current. */
  private async broadcast(command: Command): Promise<void> {
    const tell = (worker: WorkerLink): Promise<unknown> =>
      worker.ask(command).catch(() => command.kind !== 'close' && worker.kill());
    await Promise.all([...this.workers].map(tell));
  }

  private async addWorker(): Promise<Endpoint[]> {
    const { options, state, observer } = this.context;
    const began = Date.now();
    const worker = new WorkerLink(this.cluster.fork({ [WORKER_VARIABLE]: process.pid }), (event) =>
      this.onEvent(event),
    );
    this.workers.add(worker);
    void worker.ended.then((reason) => {
      this.workers.delete(worker);
      this.serving.delete(worker);
      // The ports close with the last worker. Where port 0 was asked for, the same ones must be opened again.
      if (this.workers.size === 0) this.addresses = this.bound;
      if (this.running) this.context.log.alert(`A worker has ended (${reason}). Starting another.`);
      setTimeout(() => this.replaceWorker(), Math.max(0, began + RESTART_DELAY_MS - Date.now()));
    });
    const setup = { options, rules: this.rules, addresses: this.addresses, observed: observer !== undefined };
    const { credentials, privilegedFiles } = this;
    try {
      const bound = await worker.ask({
        kind: 'start',
        ...setup,
        credentials,
        privilegedFiles,
        state: state.snapshot(),
      });
      this.serving.add(worker);
      return bound;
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

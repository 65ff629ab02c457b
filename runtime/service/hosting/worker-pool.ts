import type { Cluster } from 'node:cluster';
import type { Endpoint } from '../../base/endpoint.ts';
import { causeOf } from '../../base/error-cause.ts';
import type { LoadedBundle } from '../rule-source.ts';
import { becomeUser } from './become-user.ts';
import type { HostContext } from './local-proxy.ts';
import type { ProxyHost } from './proxy-host.ts';
import { type WorkerEvent, WorkerLink } from './worker-link.ts';
import { type Command, type SentBundle, WORKER_VARIABLE } from './worker-protocol.ts';

/** Each slot in the pool gets at most one new worker in this time, so that a crash cannot become a busy loop. */
const RESTART_DELAY_MS = 1000;

const toSend = ({ bytes, caPassword }: LoadedBundle): SentBundle => ({ bytes, caPassword });

/** The proxy in several processes that share its ports. This process distributes rules and relays state changes. */
export class WorkerPool implements ProxyHost {
  private readonly cluster = process.getBuiltinModule('node:cluster') as unknown as Cluster;
  private readonly workers = new Set<WorkerLink>();
  private rules: SentBundle | undefined;
  private addresses: readonly Endpoint[] = [];
  private running = false;

  constructor(private readonly context: HostContext) {
    this.cluster.setupPrimary({ serialization: 'advanced' });
  }

  async start(rules: LoadedBundle | undefined, addresses: readonly Endpoint[]): Promise<Endpoint[]> {
    this.rules = rules && toSend(rules);
    this.addresses = addresses;
    const [bound] = await Promise.all(Array.from({ length: this.context.options.workers }, () => this.addWorker()));
    this.running = true;
    await becomeUser(this.context.options.user);
    return bound;
  }

  swap(rules: LoadedBundle): Promise<void> {
    this.rules = toSend(rules);
    return this.broadcast({ kind: 'swap', rules: this.rules });
  }

  reopen(): Promise<void> {
    return this.broadcast({ kind: 'reopen' });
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
      if (this.running) this.context.log.alert(`A worker has ended (${reason}). Starting another.`);
      setTimeout(() => this.replaceWorker(), Math.max(0, began + RESTART_DELAY_MS - Date.now()));
    });
    const setup = { options, rules: this.rules, addresses: this.addresses, observed: observer !== undefined };
    return worker.ask({ kind: 'start', ...setup, state: state.snapshot() }).catch((error) => {
      worker.kill();
      throw error;
    });
  }

  private replaceWorker(): void {
    if (!this.running) return;
    this.addWorker().catch((error) => this.context.log.alert(`Cannot start a worker: ${causeOf(error)}`));
  }

  private onEvent(event: WorkerEvent): void {
    const { state, observer } = this.context;
    if (event.kind === 'state') {
      state.change(event.change);
      // The sender gets it too, so that all workers see conflicting changes in one order.
      void this.broadcast(event);
      return;
    }
    const { requests, budgetsSpent } = event.observations;
    for (const record of requests) observer?.requestEnded(record);
    for (let count = 0; count < budgetsSpent; count++) observer?.budgetSpent();
  }
}

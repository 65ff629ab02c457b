import type { Cluster } from 'node:cluster';
import type { Endpoint } from '../../base/endpoint.ts';
import { causeOf } from '../../base/error-cause.ts';
import type { Rules } from '../rule-source.ts';
import { becomeUser } from './become-user.ts';
import type { HostContext } from './local-proxy.ts';
import type { ProxyHost } from './proxy-host.ts';
import { WorkerLink, type WorkerNews } from './worker-link.ts';
import { type Command, type SentRules, WORKER_MARK } from './worker-protocol.ts';

/** Each place in the pool gets at most one new worker in this time, so that a crash cannot become a busy loop. */
const RESTART_PAUSE_MS = 1000;

const toSend = ({ bytes, caPassword }: Rules): SentRules => ({ bytes, caPassword });

/** The proxy in several processes that share its ports. This process hands out rules and relays changes of state. */
export class WorkerPool implements ProxyHost {
  readonly #cluster = process.getBuiltinModule('node:cluster') as unknown as Cluster;
  readonly #workers = new Set<WorkerLink>();
  #rules: SentRules | undefined;
  #addresses: readonly Endpoint[] = [];
  #running = false;

  constructor(private readonly context: HostContext) {
    this.#cluster.setupPrimary({ serialization: 'advanced' });
  }

  async start(rules: Rules | undefined, addresses: readonly Endpoint[]): Promise<Endpoint[]> {
    this.#rules = rules && toSend(rules);
    this.#addresses = addresses;
    const [bound] = await Promise.all(Array.from({ length: this.context.options.workers }, () => this.addWorker()));
    this.#running = true;
    await becomeUser(this.context.options.user);
    return bound;
  }

  swap(rules: Rules): Promise<void> {
    this.#rules = toSend(rules);
    return this.tellAll({ kind: 'swap', rules: this.#rules });
  }

  reopen(): Promise<void> {
    return this.tellAll({ kind: 'reopen' });
  }

  report(): Promise<void> {
    return this.tellAll({ kind: 'report' });
  }

  async close(): Promise<void> {
    const workers = [...this.#workers];
    if (!this.#running) for (const worker of workers) worker.kill();
    this.#running = false;
    await this.tellAll({ kind: 'close' });
    await Promise.all(workers.map(({ ended }) => ended));
  }

  /** A worker that fails at a command may be out of step. Its replacement starts from what is current. */
  private async tellAll(command: Command): Promise<void> {
    const tell = (worker: WorkerLink): Promise<unknown> =>
      worker.ask(command).catch(() => command.kind !== 'close' && worker.kill());
    await Promise.all([...this.#workers].map(tell));
  }

  private async addWorker(): Promise<Endpoint[]> {
    const { options, state, observer } = this.context;
    const began = Date.now();
    const worker = new WorkerLink(this.#cluster.fork({ [WORKER_MARK]: process.pid }), (news) => this.hear(news));
    this.#workers.add(worker);
    void worker.ended.then((reason) => {
      this.#workers.delete(worker);
      if (this.#running) this.context.log.alert(`A worker has ended (${reason}). Starting another.`);
      setTimeout(() => this.replaceWorker(), Math.max(0, began + RESTART_PAUSE_MS - Date.now()));
    });
    const setup = { options, rules: this.#rules, addresses: this.#addresses, observed: observer !== undefined };
    return worker.ask({ kind: 'start', ...setup, state: state.snapshot() }).catch((error) => {
      worker.kill();
      throw error;
    });
  }

  private replaceWorker(): void {
    if (!this.#running) return;
    this.addWorker().catch((error) => this.context.log.alert(`Cannot start a worker: ${causeOf(error)}`));
  }

  private hear(news: WorkerNews): void {
    const { state, observer } = this.context;
    if (news.kind === 'state') {
      state.change(news.change);
      // Its author hears it too, so that all workers see conflicting changes in one order.
      void this.tellAll(news);
      return;
    }
    const { requests, budgetsSpent } = news.observations;
    for (const record of requests) observer?.requestEnded(record);
    for (let count = 0; count < budgetsSpent; count++) observer?.budgetSpent();
  }
}

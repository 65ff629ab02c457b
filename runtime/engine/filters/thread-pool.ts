import { BACKSTOP_MS, OutOfTime } from '../../base/budget.ts';
import { Semaphore } from '../../base/semaphore.ts';
import { BODY_BUDGET_MS, REDUCED_BODY_BUDGET_MS } from '../regex/budgets.ts';
import type { JobVariables } from '../regex/variables.ts';
import type { FilterProgress } from './body-run.ts';
import { FilterThread } from './filter-thread.ts';
import type { FilterProgram } from './program.ts';
import type { WorkerReply } from './worker-main.ts';

const MAX_THREADS = 3;
/** One less, so that neither one host nor one client can keep the others waiting. */
const MAX_THREADS_EACH = 2;
/** After this many timeouts, the bodies that are still queued for a host get the reduced budget. */
const MAX_TIMEOUTS_PER_HOST = 4;
const TIMEOUT_REASON = new OutOfTime().message;

/** The queue of one host or client. It exists while any of their bodies is waiting or running. */
interface Queue {
  readonly slots: Semaphore;
  bodies: number;
  timeouts: number;
}

/** Shares a few filter threads fairly. A body waits for as long as it takes, so load does not change its result. */
export class ThreadPool {
  private readonly threads = new Semaphore(MAX_THREADS, BACKSTOP_MS);
  private readonly queues = new Map<string, Queue>();
  private idle: FilterThread[] = [];
  private running = 0;

  /** Whether another slow body may have to wait. */
  get busy(): boolean {
    return this.running >= MAX_THREADS_EACH;
  }

  finish(filters: readonly FilterProgram[], progress: FilterProgress, variables: JobVariables): Promise<WorkerReply> {
    const onThread = async (host: Queue): Promise<WorkerReply> => {
      this.idle = this.idle.filter(({ ended }) => !ended);
      const thread = this.idle.pop() ?? new FilterThread();
      const budgetMs = host.timeouts < MAX_TIMEOUTS_PER_HOST ? BODY_BUDGET_MS : REDUCED_BODY_BUDGET_MS;
      this.running++;
      const reply = await thread.finish(filters, progress, variables, budgetMs).finally(() => this.running--);
      this.idle.push(thread);
      if (reply.failures.some(({ reason }) => reason === TIMEOUT_REASON)) host.timeouts++;
      return reply;
    };
    return this.inQueue(`host ${variables.host}`, (host) =>
      this.inQueue(`client ${variables.origin}`, () => this.threads.run(() => onThread(host))),
    );
  }

  private async inQueue(key: string, task: (queue: Queue) => Promise<WorkerReply>): Promise<WorkerReply> {
    const queue = this.queues.get(key) ?? {
      slots: new Semaphore(MAX_THREADS_EACH, BACKSTOP_MS),
      bodies: 0,
      timeouts: 0,
    };
    this.queues.set(key, queue);
    queue.bodies++;
    try {
      return await queue.slots.run(() => task(queue));
    } finally {
      if (--queue.bodies === 0) this.queues.delete(key);
    }
  }
}

import { once } from 'node:events';
import { Worker } from 'node:worker_threads';

/**
 * A worker thread that answers one message at a time. It is started on demand and ended after `idleMs` without a
 * request, so its caches serve a run of requests and then give their memory back.
 */
export class OnDemandThread<Request, Reply> {
  private worker: Worker | undefined;
  private idleTimer: NodeJS.Timeout | undefined;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly script: URL,
    private readonly idleMs: number,
    private readonly workerData?: unknown,
  ) {}

  get isRunning(): boolean {
    return this.worker !== undefined;
  }

  /** Rejects if the thread throws. The next request then gets a new one. */
  ask(request: Request): Promise<Reply> {
    const reply = this.queue.then(() => this.exchange(request));
    this.queue = reply.then(
      () => undefined,
      () => undefined,
    );
    return reply;
  }

  private async exchange(request: Request): Promise<Reply> {
    clearTimeout(this.idleTimer);
    this.worker ??= new Worker(this.script, { workerData: this.workerData }).on('error', () => this.end());
    const { worker } = this;
    worker.ref();
    worker.postMessage(request);
    const [reply] = await once(worker, 'message');
    worker.unref();
    this.idleTimer = setTimeout(() => this.end(), this.idleMs).unref();
    return reply;
  }

  private end(): void {
    this.worker?.terminate();
    this.worker = undefined;
  }
}

import { once } from 'node:events';
import type { Worker } from 'node:worker_threads';
import { MODULE_URL } from '../regex/re2.ts';
import type { JobVariables } from '../regex/variables.ts';
import type { FilterProgress } from './body-run.ts';
import type { FilterProgram } from './program.ts';
import type { WorkerReply, WorkerTask } from './worker-main.ts';
import { WORKER_SOURCE } from './worker-source.generated.js';

/** A thread holds some ten megabytes, so it ends when it has been idle for this long. */
const IDLE_MS = 10_000;

/** A worker that finishes one body at a time. It keeps the process alive only while it has one. */
export class FilterThread {
  private readonly worker: Worker;
  private readonly sent = new Map<FilterProgram, number>();
  private idleTimer: NodeJS.Timeout | undefined;
  private terminated = false;

  constructor() {
    const { Worker } = process.getBuiltinModule('node:worker_threads');
    this.worker = new Worker(WORKER_SOURCE, { eval: true, execArgv: [], workerData: MODULE_URL });
    this.worker.on('error', () => this.end());
  }

  get ended(): boolean {
    return this.terminated;
  }

  /** Rejects if the thread dies, as it does when it runs out of memory. */
  async finish(
    filters: readonly FilterProgram[],
    progress: FilterProgress,
    variables: JobVariables,
    budgetMs: number,
  ): Promise<WorkerReply> {
    clearTimeout(this.idleTimer);
    // A copy, because a Buffer may share its memory with others.
    const body = new Uint8Array(progress.body);
    const task: WorkerTask = {
      filters: filters.map((filter) => this.toSend(filter)),
      progress: { ...progress, body },
      variables,
      budgetMs,
    };
    this.worker.ref();
    this.worker.postMessage(task, [body.buffer]);
    const [reply] = await once(this.worker, 'message');
    this.worker.unref();
    this.idleTimer = setTimeout(() => this.end(), IDLE_MS).unref();
    return reply;
  }

  private toSend(filter: FilterProgram): FilterProgram | number {
    const number = this.sent.get(filter);
    if (number === undefined) this.sent.set(filter, this.sent.size);
    return number ?? filter;
  }

  private end(): void {
    this.terminated = true;
    void this.worker.terminate();
  }
}

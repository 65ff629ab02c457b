import type { Worker } from 'node:cluster';
import type { Endpoint } from '../../base/endpoint.ts';
import { causeOf } from '../../base/error-cause.ts';
import type { Command, WorkerMessage } from './worker-protocol.ts';

/** A worker that takes longer over a command is stuck, and is ended. */
const COMMAND_TIMEOUT_MS = 120_000;

export type WorkerEvent = Extract<WorkerMessage, { kind: 'state' | 'files' | 'observed' }>;

/** The primary's end of the channel to one worker. */
export class WorkerLink {
  /** Resolves, with the reason, once the worker is gone. */
  readonly ended: Promise<string>;
  private readonly ready: Promise<void>;
  private readonly waiting: { resolve(bound: Endpoint[]): void; reject(error: Error): void }[] = [];
  private endedBy: string | undefined;

  constructor(
    private readonly worker: Worker,
    onEvent: (event: WorkerEvent) => void,
  ) {
    this.ready = new Promise((ready) => {
      worker.on('message', (message: WorkerMessage) => {
        if (message.kind === 'ready') ready();
        else if (message.kind === 'done') this.waiting.shift()?.resolve(message.bound);
        else if (message.kind === 'failed') this.waiting.shift()?.reject(new Error(message.cause));
        else onEvent(message);
      });
    });
    this.ended = new Promise<string>((resolve) => {
      worker.on('exit', (status, signal) => resolve(signal ?? `exit status ${status}`));
      // A process that never started does not exit either.
      worker.on('error', (error) => worker.process.pid === undefined && resolve(causeOf(error)));
    }).then((reason) => {
      this.endedBy = reason;
      this.failWaiting();
      return reason;
    });
  }

  ask(command: Command): Promise<Endpoint[]> {
    const timer = setTimeout(() => this.kill(), COMMAND_TIMEOUT_MS);
    const answer = new Promise<Endpoint[]>((resolve, reject) => this.waiting.push({ resolve, reject }));
    if (this.endedBy !== undefined) this.failWaiting();
    // Should sending fail, the worker has gone, and its exit says so.
    void this.ready.then(() => this.worker.send(command, () => undefined));
    return answer.finally(() => clearTimeout(timer));
  }

  kill(): void {
    this.worker.process.kill('SIGKILL');
  }

  private failWaiting(): void {
    for (const { reject } of this.waiting.splice(0)) reject(new Error(`a worker has ended (${this.endedBy})`));
  }
}

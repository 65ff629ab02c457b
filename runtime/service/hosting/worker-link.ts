import type { ChildProcess } from 'node:child_process';
import type { Socket } from 'node:net';
import { causeOf } from '../../base/error-cause.ts';
import type { ListenAddress } from '../../proxy/listeners.ts';
import { type Command, type Handover, WORKER_VARIABLE, type WorkerMessage } from './worker-protocol.ts';

/** A worker that takes longer to answer is stuck, and is ended. */
const ANSWER_TIMEOUT_MS = 120_000;

export type WorkerEvent = Extract<WorkerMessage, { kind: 'state' | 'files' | 'observed' }>;

interface Pending {
  resolve(): void;
  reject(error: Error): void;
}

/** Starts one worker, and is the primary's end of the channel to it. */
export class WorkerLink {
  /** Resolves, with the reason, once the worker is gone. */
  readonly ended: Promise<string>;
  private readonly child: ChildProcess;
  private readonly ready: Promise<void>;
  private readonly commands: Pending[] = [];
  private readonly handovers: Pending[] = [];
  private endedBy: string | undefined;

  constructor(onEvent: (event: WorkerEvent) => void) {
    const child = process.getBuiltinModule('node:child_process').fork(process.argv[1], process.argv.slice(2), {
      env: { ...process.env, [WORKER_VARIABLE]: String(process.pid) },
      serialization: 'advanced',
    });
    this.child = child;
    this.ready = new Promise((ready) => {
      child.on('message', (message: WorkerMessage) => {
        if (message.kind === 'ready') ready();
        else if (message.kind === 'accepted') this.handovers.shift()?.resolve();
        else if (message.kind === 'done') this.commands.shift()?.resolve();
        else if (message.kind === 'failed') this.commands.shift()?.reject(new Error(message.cause));
        else onEvent(message);
      });
    });
    this.ended = new Promise<string>((resolve) => {
      child.on('exit', (status, signal) => resolve(signal ?? `exit status ${status}`));
      // A process that never started does not exit either.
      child.on('error', (error) => child.pid === undefined && resolve(causeOf(error)));
    }).then((reason) => {
      this.endedBy = reason;
      this.failPending();
      return reason;
    });
  }

  /** `extraMs` extends the timeout, for a command that is expected to take long. */
  ask(command: Command, extraMs = 0): Promise<void> {
    // If sending fails, the worker has gone, and its exit says so.
    void this.ready.then(() => this.child.send(command, () => undefined));
    return this.answerIn(this.commands, extraMs);
  }

  /** Resolves once the worker has the socket. It stays open here, so that after a rejection another can have it. */
  handOver(socket: Socket, listener: ListenAddress): Promise<void> {
    this.child.send({ kind: 'connection', listener } satisfies Handover, socket, { keepOpen: true }, () => undefined);
    return this.answerIn(this.handovers);
  }

  kill(): void {
    this.child.kill('SIGKILL');
  }

  private answerIn(queue: Pending[], extraMs = 0): Promise<void> {
    const timer = setTimeout(() => this.kill(), ANSWER_TIMEOUT_MS + extraMs);
    const answer = new Promise<void>((resolve, reject) => queue.push({ resolve, reject }));
    if (this.endedBy !== undefined) this.failPending();
    return answer.finally(() => clearTimeout(timer));
  }

  private failPending(): void {
    const pending = [...this.commands.splice(0), ...this.handovers.splice(0)];
    for (const { reject } of pending) reject(new Error(`a worker has ended (${this.endedBy})`));
  }
}

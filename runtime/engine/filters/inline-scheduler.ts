import { threadCpuMs } from '../../base/cpu-clock.ts';
import { runWithWatchdog } from '../../base/watchdog.ts';

interface Task {
  readonly work: () => void;
  readonly settle: (finished: boolean) => void;
  cpuMs: number;
}

/**
 * Runs tasks on the event loop, for one time slice in each iteration. The tasks of an iteration share one watchdog,
 * because starting it costs about as much as filtering a small page.
 */
export class InlineScheduler {
  private readonly sliceMs: () => number;
  private readonly maxCpuMs: number;
  /** New tasks go first, so that a quick one does not wait for those that have proved slow. */
  private readonly fresh: Task[] = [];
  private readonly interrupted: Task[] = [];

  constructor(sliceMs: () => number, maxCpuMs: number) {
    this.sliceMs = sliceMs;
    this.maxCpuMs = maxCpuMs;
  }

  /** Resolves to false if `work` threw, or is unfinished after `maxCpuMs`. Until then it is called again to resume. */
  run(work: () => void): Promise<boolean> {
    return new Promise((settle) => {
      if (this.fresh.push({ work, settle, cpuMs: 0 }) + this.interrupted.length === 1) this.schedule();
    });
  }

  private schedule(): void {
    setImmediate(() => this.runSlice());
  }

  private runSlice(): void {
    const tasks = [...this.fresh, ...this.interrupted];
    let finished = 0;
    let startedAt = threadCpuMs();
    let threw = false;
    try {
      runWithWatchdog(this.sliceMs(), () => {
        while (finished < tasks.length) {
          tasks[finished].work();
          if (++finished < tasks.length) startedAt = threadCpuMs();
        }
      });
    } catch {
      threw = true;
    }
    for (let count = 0; count < finished; count++) this.dequeue()?.settle(true);
    const stopped = this.dequeue();
    if (stopped) {
      stopped.cpuMs += threadCpuMs() - startedAt;
      if (threw || stopped.cpuMs >= this.maxCpuMs) stopped.settle(false);
      else this.interrupted.push(stopped);
    }
    if (this.fresh.length + this.interrupted.length > 0) this.schedule();
  }

  private dequeue(): Task | undefined {
    return this.fresh.shift() ?? this.interrupted.shift();
  }
}

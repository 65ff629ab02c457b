import { setTimeout } from 'node:timers';
import { threadCpuMs } from '../../base/cpu-clock.ts';
import { runWithWatchdog } from '../../base/watchdog.ts';

// These figures decide only when and where a body is filtered, never what comes out.

/** How long new tasks may hold up one iteration of the event loop. */
const SLICE_MS = 40;
/** The same while there are slow tasks, when many more may be on their way. */
const SLICE_MS_WHEN_BUSY = 2;
/** A task that is unfinished after this much CPU time counts as slow. */
const SLOW_CPU_MS = 1;
/** Slow tasks get one such slice at a time. In the equal pause after it, Node accepts clients, one in each iteration. */
const SLOW_SLICE_MS = 5;
/** The pause is longer while new tasks are waiting, since some of them may be quick. */
const PAUSE_MS_WHEN_CROWDED = 40;
/** A task that is unfinished after this much CPU time is given up. */
const MAX_CPU_MS = 20;

interface Task {
  readonly work: () => void;
  readonly settle: (finished: boolean) => void;
  cpuMs: number;
}

/**
 * Runs tasks on the event loop, in time slices. The new tasks of an iteration share one watchdog, because starting it
 * costs about as much as filtering a small page. A slice starts from a timer: `setImmediate` would put it between the
 * reading of other clients' messages and the writing of their answers.
 */
export class InlineScheduler {
  private readonly isBusy: () => boolean;
  private readonly fresh: Task[] = [];
  /** The latest is first, so that a large but ordinary page does not wait for a crowd of runaways. */
  private readonly slow: Task[] = [];

  /** `isBusy` says whether slow work is under way elsewhere. */
  constructor(isBusy: () => boolean) {
    this.isBusy = isBusy;
  }

  /** Resolves to false if `work` threw, or has taken too long. Until then it is called again to resume. */
  run(work: () => void): Promise<boolean> {
    return new Promise((settle) => {
      if (this.fresh.push({ work, settle, cpuMs: 0 }) === 1) setTimeout(() => this.runFresh());
    });
  }

  private runFresh(): void {
    const fresh = this.fresh;
    const stopped = runSlice(fresh, this.slow.length > 0 || this.isBusy() ? SLICE_MS_WHEN_BUSY : SLICE_MS);
    if (stopped && stopped.cpuMs >= SLOW_CPU_MS) {
      fresh.shift();
      if (this.slow.unshift(stopped) === 1) this.scheduleSlow();
    }
    if (fresh.length > 0) setTimeout(() => this.runFresh());
  }

  private scheduleSlow(): void {
    setTimeout(() => this.runSlow(), this.fresh.length > 0 ? PAUSE_MS_WHEN_CROWDED : SLOW_SLICE_MS);
  }

  private runSlow(): void {
    runSlice(this.slow, SLOW_SLICE_MS);
    if (this.slow.length > 0) this.scheduleSlow();
  }
}

/** Settles and removes tasks from the front of `queue`. Returns the one that was interrupted, if it is to go on. */
function runSlice(queue: Task[], sliceMs: number): Task | undefined {
  let finished = 0;
  let startedAt = threadCpuMs();
  let threw = false;
  try {
    runWithWatchdog(sliceMs, () => {
      while (finished < queue.length) {
        queue[finished].work();
        if (finished + 1 < queue.length) startedAt = threadCpuMs();
        finished++;
      }
    });
  } catch {
    threw = true;
  }
  for (const task of queue.splice(0, finished)) task.settle(true);
  const stopped = queue.at(0);
  if (!stopped) return undefined;
  stopped.cpuMs += threadCpuMs() - startedAt;
  if (!threw && stopped.cpuMs < MAX_CPU_MS) return stopped;
  queue.shift()?.settle(false);
  return undefined;
}

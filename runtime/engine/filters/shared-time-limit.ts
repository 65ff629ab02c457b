import { OutOfTime, withinBudget, withTimeLimit } from '../regex/time-limit.ts';

interface Task {
  readonly work: () => void;
  readonly settle: (finished: boolean) => void;
}

/**
 * Runs all the work that one turn of the event loop brings under a single time limit. A limit costs about as much as
 * filtering a small page, and this way no turn is held up for longer than one, however many pages arrive in it.
 */
export class SharedTimeLimit {
  private readonly milliseconds: () => number;
  private readonly tasks: Task[] = [];

  constructor(milliseconds: () => number) {
    this.milliseconds = milliseconds;
  }

  /** Gives false if `work` threw, or used up a whole limit. If it is stopped sooner, it is called again to go on. */
  run(work: () => void): Promise<boolean> {
    return new Promise((settle) => {
      if (this.tasks.push({ work, settle }) === 1) setImmediate(() => this.runTasks());
    });
  }

  private runTasks(): void {
    const tasks = this.tasks;
    let finished = 0;
    const runAll = (): void => {
      for (; finished < tasks.length; finished++) tasks[finished].work();
    };
    try {
      withinBudget(this.milliseconds(), (ms) => withTimeLimit(ms, runAll));
    } catch (error) {
      const hadItsChance = finished === 0 || !(error instanceof OutOfTime);
      if (hadItsChance) tasks.splice(finished, 1)[0]?.settle(false);
    }
    for (const { settle } of tasks.splice(0, finished)) settle(true);
    if (tasks.length > 0) setImmediate(() => this.runTasks());
  }
}

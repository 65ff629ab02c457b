import type { Context, Script } from 'node:vm';

export class OutOfTime extends Error {
  constructor() {
    super('out of time');
  }
}

let caller: { readonly script: Script; readonly context: Context } | undefined;

/**
 * Runs `work`, and throws `OutOfTime` if it had to be stopped. It may be stopped at any instruction, even within a
 * RegExp, so it must leave no shared state half changed. A call costs about a tenth of a millisecond.
 */
export function withTimeLimit<Result>(milliseconds: number, work: () => Result): Result {
  // Not imported, because the inspector page runs testers in a browser. There a slow regex holds up only its own tab.
  const vm = globalThis.process?.getBuiltinModule('node:vm');
  if (!vm) return work();
  // Node loads its clock on first use, and would be left without one if it were stopped in the middle of that.
  if (!caller) performance.now();
  caller ??= { script: new vm.Script('work()'), context: vm.createContext({ work: undefined }) };
  const { script, context } = caller;
  context.work = work;
  try {
    return script.runInContext(context, { timeout: Math.max(1, Math.ceil(milliseconds)), displayErrors: false });
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT' ? new OutOfTime() : error;
  } finally {
    context.work = undefined;
  }
}

const MAX_ATTEMPTS = 3;

/** Limits go by the clock. On a crowded machine the process may have spent that time waiting, and may then try again. */
export function withinBudget<Result>(milliseconds: number, attempt: (milliseconds: number) => Result): Result {
  const start = processorMs();
  for (let attempts = 1; ; attempts++) {
    try {
      return attempt(milliseconds);
    } catch (error) {
      const hadItsTime = attempts === MAX_ATTEMPTS || processorMs() - start > milliseconds / 4;
      if (hadItsTime || !(error instanceof OutOfTime)) throw error;
    }
  }
}

function processorMs(): number {
  const usage = globalThis.process?.cpuUsage();
  return usage ? (usage.user + usage.system) / 1000 : performance.now();
}

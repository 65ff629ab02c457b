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

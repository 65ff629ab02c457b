import type { Context, Script } from 'node:vm';

let caller: { readonly script: Script; readonly context: Context } | undefined;

/**
 * Runs `work`, and returns false if a wall-clock timeout stopped it. It may be stopped at any instruction, even within a
 * RegExp, so it must leave no shared state half changed. A call costs about a tenth of a millisecond.
 */
export function runWithWatchdog(timeoutMs: number, work: () => void): boolean {
  // Not imported, because the inspector page runs regexes in a browser. There a slow one holds up only its own tab.
  const vm = globalThis.process?.getBuiltinModule('node:vm');
  if (!vm) {
    work();
    return true;
  }
  // Node loads its clock on first use, and would be left without one if it were stopped in the middle of that.
  if (!caller) performance.now();
  caller ??= { script: new vm.Script('work()'), context: vm.createContext({ work: undefined }) };
  const { script, context } = caller;
  context.work = work;
  try {
    script.runInContext(context, { timeout: Math.max(1, Math.ceil(timeoutMs)), displayErrors: false });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return false;
    throw error;
  } finally {
    context.work = undefined;
  }
}

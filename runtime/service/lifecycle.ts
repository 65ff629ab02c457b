import { rmSync, statSync, writeFileSync } from 'node:fs';
import { writeAtomically } from '../base/atomic-write.ts';
import { collectGarbage } from '../base/collect-garbage.ts';
import { withErrorContext } from '../base/error-context.ts';
import type { Logger } from '../base/logger.ts';
import type { ProcessLog } from './log/process-log.ts';

/** A log that nobody reads must not keep the process from ending. */
const FLUSH_TIMEOUT_MS = 1000;

/** Resolves with the work, or after `ms`, whichever comes first. */
export function waitAtMost(ms: number, work: Promise<unknown>): Promise<unknown> {
  return Promise.race([work, new Promise((resolve) => setTimeout(resolve, ms))]);
}

export async function exitAfterFlush(log: ProcessLog, status: number): Promise<never> {
  await waitAtMost(FLUSH_TIMEOUT_MS, log.flush());
  process.exit(status);
}

/** Without a listener, SIGUSR1 makes Node open its debugger on loopback, where the proxy's clients could reach it. */
export function keepDebuggerClosed(): void {
  process.on('SIGUSR1', () => undefined);
}

/** Sets the name that `ps`, `pgrep` and `start-stop-daemon` see on Linux. `process.title` would erase the arguments. */
export function nameProcess(name: string): void {
  try {
    writeFileSync('/proc/self/comm', name, { flag: 'r+' });
  } catch {
    // Other systems keep the name of the executable.
  }
}

/** The last resort: a bug in handling one connection must not take all others down with it. */
export function logUncaughtErrors(log: Logger): void {
  process.on('uncaughtException', (error) => log.alert(`Internal error, please report it: ${error?.stack ?? error}`));
}

/**
 * A bundle lies outside V8's heap, and V8 lets some 64 MB of such garbage pile up before it collects. The heap itself is
 * small, so a collection after each swap takes a few milliseconds.
 */
export function releaseOldRules(): void {
  setImmediate(collectGarbage);
}

export async function writePidfile(file: string): Promise<void> {
  await withErrorContext(`cannot write the pid file ${file}`, () => writeAtomically(file, `${process.pid}\n`));
  process.on('exit', () => {
    try {
      if (statSync(file).isFile()) rmSync(file);
    } catch {
      // After --user, the folder may no longer be ours to write.
    }
  });
}

let clock: (() => number) | undefined;

/** The CPU time that this thread has used, in milliseconds. Only differences mean anything. */
export function threadCpuMs(): number {
  clock ??= bestClock();
  return clock();
}

const toMs = ({ user, system }: NodeJS.CpuUsage): number => (user + system) / 1000;

function bestClock(): () => number {
  // The inspector page runs regexes in a browser, which has only a wall clock.
  if (!globalThis.process) return () => performance.now();
  // Node has this from version 22.19 on.
  const { threadCpuUsage } = process as { threadCpuUsage?: () => NodeJS.CpuUsage };
  if (threadCpuUsage) return () => toMs(threadCpuUsage());
  return linuxClock() ?? (() => toMs(process.cpuUsage()));
}

function linuxClock(): (() => number) | undefined {
  try {
    const fs = process.getBuiltinModule('node:fs');
    // Kept open, so that the clock also works when the process is out of file descriptors. It closes with its thread.
    const file = fs.openSync('/proc/thread-self/schedstat', 'r');
    const text = Buffer.alloc(24);
    const read = (): number => {
      // The kernel otherwise updates the figure only at its next tick, some milliseconds later.
      process.cpuUsage();
      return Number.parseInt(text.toString('latin1', 0, fs.readSync(file, text, 0, text.length, 0)), 10) / 1e6;
    };
    return read() > 0 ? read : undefined;
  } catch {
    return undefined;
  }
}

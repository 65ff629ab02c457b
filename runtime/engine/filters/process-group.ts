/** Linux reports CPU time in hundredths of a second. */
const MS_PER_TICK = 10;

interface GroupUsage {
  /** Of the group's processes and of their children that have ended. */
  readonly cpuMs: number;
  /** Whether any of them is running, or would be if the system let it. */
  readonly runnable: boolean;
}

/** Where there is no `/proc`, a group always seems idle. */
export function usageOfGroup(group: number | undefined): GroupUsage {
  const fs = process.getBuiltinModule('node:fs');
  let [cpuMs, runnable] = [0, false];
  for (const pid of orUndefined(() => fs.readdirSync('/proc')) ?? []) {
    const stat = /^\d+$/.test(pid) && orUndefined(() => fs.readFileSync(`/proc/${pid}/stat`, 'latin1'));
    if (!stat) continue;
    // The fields after the command's name, which may hold blanks: see proc(5).
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    if (Number(fields[2]) !== group) continue;
    runnable ||= fields[0] === 'R' || fields[0] === 'T';
    for (const ticks of fields.slice(11, 15)) cpuMs += Number(ticks) * MS_PER_TICK;
  }
  return { cpuMs, runnable };
}

/** A process may end between the listing and the reading. */
function orUndefined<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
